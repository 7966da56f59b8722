import { type ChildProcess, fork } from 'node:child_process';
import type { Finding } from '../command.js';
import { type CheckResult, checkerVariable, type CheckRequest } from './checker.js';

/** A check that takes longer than this is taken to be stuck. */
const timeLimit = 120_000;

/** The process that keeps the TypeScript program. It starts with the first check, and again after a crash. */
export class CheckerProcess {
  readonly #location: string;
  #current: { child: ChildProcess; ended: Promise<void> } | undefined;

  constructor(location: string) {
    this.#location = location;
  }

  /** Runs one check. The last one must have finished. */
  async check(request: CheckRequest): Promise<readonly Finding[]> {
    const { child } = (this.#current ??= this.#start());
    const timer = setTimeout(() => child.kill('SIGKILL'), timeLimit);
    const outcome = await new Promise<CheckResult>((resolve) => {
      const finish = (result: CheckResult): void => {
        child.off('message', finish).off('close', onClose);
        resolve(result);
      };
      const onClose = (code: number | null, signal: string | null): void =>
        finish({ error: `Its process ended with ${signal ?? `the exit code ${code}`}.` });
      child.on('message', finish).on('close', onClose);
      // A failure to send is followed by `close`.
      child.send(request, () => {});
    });
    clearTimeout(timer);
    if ('findings' in outcome) return outcome.findings;
    // What it has kept may be half updated.
    await this.stop();
    throw new Error(outcome.error);
  }

  async stop(): Promise<void> {
    this.#current?.child.kill('SIGKILL');
    await this.#current?.ended;
  }

  #start(): { child: ChildProcess; ended: Promise<void> } {
    const child = fork(process.argv[1] ?? '', ['dev', '--app', this.#location], {
      env: { ...process.env, [checkerVariable]: String(process.pid) },
      // A debugger's port is for the application.
      execArgv: process.execArgv.filter((it) => !it.startsWith('--inspect')),
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      serialization: 'advanced',
    });
    child.on('error', () => {});
    const ended = new Promise<void>((resolve) => {
      child.once('close', () => {
        this.#current = undefined;
        resolve();
      });
    });
    return { child, ended };
  }
}
