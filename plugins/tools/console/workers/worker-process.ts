import cluster, { type Worker } from 'node:cluster';
import { setTimeout as sleep } from 'node:timers/promises';
import { type CloseOptions, ForecourtError } from '../../../../kernel/index.js';
import { type Assignment, assignmentVariable, killDelay, type Order, type Report } from './protocol.js';
import type { Release } from './release.js';

/** How to start a worker. */
export interface Launch {
  readonly release: Release;
  readonly args: readonly string[];
  readonly assignment: Assignment;
  readonly bootTimeout: number;
}

const workerFailed = (detail: string): string => new ForecourtError('WORKER_FAILED', `A worker ${detail}`).message;
const notRun = (cwd: string, { message }: Error): string => `could not be run in ${cwd} (${message})`;

function exitOf(worker: Worker, cwd: string): Promise<string> {
  return new Promise((resolve) => {
    worker.process.once('exit', (code, signal) => {
      // Its last message may not have been read yet.
      setTimeout(resolve, worker.isConnected() ? 100 : 0, `ended with ${signal ?? `the exit code ${code}`}`);
    });
    // Any other error is a message to a process that is exiting.
    worker.on('error', (error) => worker.process.pid === undefined && resolve(notRun(cwd, error)));
  });
}

/** The primary's handle on one worker, from its start to its exit. */
export class WorkerProcess {
  /** Resolves to `undefined` once it listens, or to the reason why it does not. */
  readonly bootFailure: Promise<string | undefined>;
  /** Resolves once the process is gone, to how it ended, such as `ended with SIGKILL`. */
  readonly exited: Promise<string>;
  /** Resolves once it takes no more requests. After a crash or a signal, that is before it has exited. */
  readonly lost: Promise<string>;
  /** Missing if the system refused to start the process. */
  readonly #worker: Worker | undefined;
  #isReady = false;

  constructor({ release: { cwd, exec, app }, args, assignment, bootTimeout }: Launch) {
    cluster.setupPrimary({ cwd, exec, args: app === undefined ? [...args] : [...args, `--app=${app}`] });
    try {
      this.#worker = cluster.fork({ PWD: cwd, [assignmentVariable]: JSON.stringify(assignment) });
      this.exited = exitOf(this.#worker, cwd);
    } catch (error) {
      // Node emits a few of the system's errors, and throws the others, such as ENOMEM.
      this.exited = Promise.resolve(notRun(cwd, error as Error));
    }
    this.lost = Promise.race([
      this.exited,
      this.#reported('crashed').then(() => 'crashed'),
      // A signal for the whole process group may reach the primary a moment later, and then no successor is needed.
      this.#reported('closing').then(() => sleep(100, 'was told to stop')),
    ]);
    this.#worker?.on(
      'message',
      (report: Report | null) => report?.forecourt === 'closed' && this.#send({ forecourt: 'exit' }),
    );
    this.bootFailure = this.#watchBoot(bootTimeout);
  }

  get pid(): number | undefined {
    return this.#worker?.process.pid;
  }

  /** Whether it listened, and then exited with an error or had to be killed. */
  get hasFailed(): boolean {
    return this.#isReady && this.#worker?.process.exitCode !== 0;
  }

  /** Lets it finish its requests, and kills it if that takes too long. Resolves once it has exited. */
  async stop(options: CloseOptions & { timeout: number }): Promise<void> {
    // A message, as Windows has no signal that a process can handle.
    if (this.#isReady) this.#send({ forecourt: 'close', options });
    else this.#kill('SIGTERM');
    const timer = setTimeout(() => this.#kill('SIGKILL'), options.timeout + killDelay);
    await this.exited;
    clearTimeout(timer);
  }

  #send(order: Order): void {
    // It fails only if the process is exiting already.
    this.#worker?.send(order, () => {});
  }

  #kill(signal: NodeJS.Signals): void {
    if (this.pid !== undefined) this.#worker?.process.kill(signal);
  }

  #reported<Kind extends Report['forecourt']>(kind: Kind): Promise<Report & { forecourt: Kind }> {
    return new Promise((resolve) => {
      this.#worker?.on('message', (report: (Report & { forecourt: Kind }) | null) => {
        if (report?.forecourt === kind) resolve(report);
      });
    });
  }

  /** A worker that fails has exited by the time that this resolves. */
  async #watchBoot(timeout: number): Promise<string | undefined> {
    let reason: string | undefined;
    void this.#reported('failed').then((report) => (reason = report.reason));
    const timer = setTimeout(() => {
      reason ??= workerFailed(`did not boot in ${timeout} ms. Find what it waits for, or raise --boot-timeout.`);
      this.#kill('SIGKILL');
    }, timeout);
    const ready = this.#reported('ready').then(() => (reason === undefined ? undefined : this.exited));
    const ending = await Promise.race([ready, this.exited]);
    clearTimeout(timer);
    this.#isReady = ending === undefined;
    return ending && (reason ?? workerFailed(`${ending} before it listened. Correct what it printed, if anything.`));
  }
}
