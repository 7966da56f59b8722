import { setTimeout } from 'node:timers/promises';
import type { Failure } from './failure.js';
import type { Run } from './run.js';

/** The application's port, or why it has none. */
export type State = number | Failure;

/** An editor saves in several steps, and a checkout changes many files. */
export const settlingTime = 80;

/** Keeps one run of the application, and replaces it when asked. */
export class Supervisor {
  readonly #start: () => Run;
  readonly #onState: (state: State) => void;
  #run: Run | undefined;
  #state: State | undefined;
  #waiting: ((state: State) => void)[] = [];
  /** Counts restarts, so that one that has been overtaken does no more. */
  #turn = 0;

  constructor(start: () => Run, onState: (state: State) => void) {
    this.#start = start;
    this.#onState = onState;
  }

  get hasFailed(): boolean {
    return typeof this.#state === 'object';
  }

  /** Waits out a restart. */
  async state(): Promise<State> {
    return this.#state ?? new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** For a request that broke off: the failure, if the application is going down. */
  async failure(): Promise<Failure | undefined> {
    await Promise.race([this.#run?.ended, setTimeout(1000)]);
    return typeof this.#state === 'object' ? this.#state : undefined;
  }

  async restart(): Promise<void> {
    const turn = ++this.#turn;
    this.#state = undefined;
    if (this.#run) await setTimeout(settlingTime);
    // The old one goes first, as it may hold a lock or a port.
    if (turn === this.#turn) await this.#run?.stop();
    if (turn !== this.#turn) return;
    const settle = (state: State): void => {
      if (turn !== this.#turn) return;
      this.#state = state;
      this.#onState(state);
      for (const resolve of this.#waiting.splice(0)) resolve(state);
    };
    this.#run = this.#start();
    void this.#run.listening.then(settle);
    void this.#run.ended.then(settle);
  }

  async stop(): Promise<void> {
    this.#turn++;
    await this.#run?.stop();
  }
}
