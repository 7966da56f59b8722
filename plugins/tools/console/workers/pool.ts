import { setTimeout } from 'node:timers/promises';
import { writeSafely } from '../../../kit/index.js';
import type { WorkerOptions } from './options.js';
import { stopTimeout } from './protocol.js';
import type { Release } from './release.js';
import { WorkerProcess } from './worker-process.js';

/** One of the pool's places. It keeps a dead worker until another has booted. */
interface Slot {
  worker: WorkerProcess;
  /** How many workers in a row have died early or not booted. */
  failures: number;
}

/** A worker that has served for this many milliseconds resets the back-off. */
const stableAfter = 10_000;
const backOff = (failures: number): number => (failures === 0 ? 0 : Math.min(100 * 2 ** (failures - 1), 30_000));

/** Idle connections outlast the 5 s that Node's Keep-Alive header promises, so none is closed under a client's request. */
const retirement = { linger: 6000, timeout: 30_000 };

const say = (text: string): void => writeSafely(process.stderr, `${text}\n`);

/** Keeps a number of workers running. */
export class Pool {
  readonly #options: WorkerOptions;
  readonly #args: readonly string[];
  readonly #findRelease: () => Release;
  readonly #slots: Slot[] = [];
  /** Includes those that are booting or finishing their requests. */
  readonly #running = new Set<WorkerProcess>();
  /** The last release that booted. */
  #release: Release;
  #isStopping = false;

  constructor(options: WorkerOptions, args: readonly string[], findRelease: () => Release) {
    this.#options = options;
    this.#args = args;
    this.#findRelease = findRelease;
    this.#release = findRelease();
  }

  get isStopping(): boolean {
    return this.#isStopping;
  }

  /** Boots all workers. Resolves to the reason if one of them fails. */
  async start(): Promise<string | undefined> {
    const add = async (isFirst: boolean): Promise<string | undefined> => {
      const worker = this.#spawn(this.#release, isFirst);
      const failure = await worker.bootFailure;
      if (failure !== undefined) return failure;
      const slot = { worker, failures: 0 };
      this.#slots.push(slot);
      void this.#replaceWhenLost(slot);
      return undefined;
    };
    // The first boots alone, so that an error shows once and steps that create tables do not race.
    const failure = await add(true);
    if (failure !== undefined || this.#isStopping) return failure;
    const others = await Promise.all(Array.from({ length: this.#options.count - 1 }, () => add(false)));
    return others.find((it) => it !== undefined);
  }

  /** Replaces the workers one by one, each after its successor listens. Ends at the first that does not boot. */
  async reload(): Promise<void> {
    if (this.#isStopping) return;
    say('Reloading.');
    const release = this.#findRelease();
    const retiring: Promise<void>[] = [];
    for (const slot of this.#slots) {
      const worker = this.#spawn(release, retiring.length === 0);
      const failure = await worker.bootFailure;
      if (this.#isStopping) return;
      if (failure !== undefined) {
        const kept = this.#slots.length - retiring.length;
        return say(`The reload failed, so ${kept} of ${this.#slots.length} workers keep the old code.\n${failure}`);
      }
      this.#release = release;
      retiring.push(slot.worker.stop(retirement));
      Object.assign(slot, { worker, failures: 0 });
      void this.#replaceWhenLost(slot);
    }
    await Promise.all(retiring);
    if (!this.#isStopping) say('Reloaded.');
  }

  /** Stops all workers. Resolves to whether they all closed properly. */
  async stop(): Promise<boolean> {
    this.#isStopping = true;
    const workers = [...this.#running];
    await Promise.all(workers.map((worker) => worker.stop({ timeout: stopTimeout })));
    return !workers.some((worker) => worker.hasFailed);
  }

  #spawn(release: Release, printsWarnings = false): WorkerProcess {
    const { count, bootTimeout } = this.#options;
    const assignment = { primary: process.pid, count, printsWarnings };
    const worker = new WorkerProcess({ release, args: this.#args, assignment, bootTimeout });
    this.#running.add(worker);
    void worker.exited.then(() => this.#running.delete(worker));
    return worker;
  }

  async #replaceWhenLost(slot: Slot): Promise<void> {
    const { worker: old } = slot;
    const since = performance.now();
    // A reload may fill the slot at any point.
    const isNeeded = (): boolean => slot.worker === old && !this.#isStopping;
    let news = `Worker ${old.pid} ${await old.lost}.`;
    if (!isNeeded()) return;
    void old.stop({ timeout: stopTimeout });
    if (performance.now() - since >= stableAfter) slot.failures = 0;
    while (isNeeded()) {
      const delay = backOff(slot.failures++);
      say(`${news}\nStarting another worker${delay > 0 ? ` in ${delay / 1000} s` : ''}.`);
      await setTimeout(delay);
      if (!isNeeded()) return;
      const worker = this.#spawn(this.#release);
      const failure = await worker.bootFailure;
      if (!isNeeded()) return worker.stop(retirement);
      if (failure === undefined) {
        slot.worker = worker;
        return void this.#replaceWhenLost(slot);
      }
      news = failure;
    }
  }
}
