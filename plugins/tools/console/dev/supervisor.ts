import { setTimeout } from 'node:timers/promises';
import type { Failure } from './failure.js';
import type { Run } from './run.js';

/** The application's port, or why it has none. */
export type State = number | Failure;

/** An editor saves in several steps, and a checkout changes many files. */
export const settlingTime = 80;

/** An application that crashes sooner than this, with no request to blame, would only crash again. */
const stableTime = 5000;

/** Keeps one run of the application, and replaces it when asked or when it crashes. */
export class Supervisor {
  readonly #start: () => Run;
  readonly #onState: (state: State, isAfterCrash: boolean) => void;
  #run: Run | undefined;
  /** How the current run ended, unless it was asked to. */
  #crash: Promise<Failure | undefined> | undefined;
  #state: State | undefined;
  #hasHadRequest = false;
  #waiting: ((state: State) => void)[] = [];
  /** Counts restarts, so that a restart stops when a newer one has begun. */
  #turn = 0;

  /** `onState` also hears of a crash that is followed by a restart. It gets `isAfterCrash` once that has succeeded. */
  constructor(start: () => Run, onState: (state: State, isAfterCrash: boolean) => void) {
    this.#start = start;
    this.#onState = onState;
  }

  get hasFailed(): boolean {
    return typeof this.#state === 'object';
  }

  /** Returns the state for a request, after any restart has finished. */
  async state(): Promise<State> {
    const state = this.#state ?? (await new Promise<State>((resolve) => this.#waiting.push(resolve)));
    this.#hasHadRequest = true;
    return state;
  }

  /** Returns the failure behind a broken connection, if the application is stopping. */
  async failure(): Promise<Failure | undefined> {
    return Promise.race([this.#crash, setTimeout(1000, undefined)]);
  }

  async restart({ isAfterCrash = false } = {}): Promise<void> {
    const turn = ++this.#turn;
    const isCurrent = (): boolean => turn === this.#turn;
    this.#state = undefined;
    if (this.#run) await setTimeout(settlingTime);
    // The old one goes first, as it may hold a lock or a port.
    if (isCurrent()) await this.#run?.stop();
    if (!isCurrent()) return;

    const run = (this.#run = this.#start());
    let listeningSince: number | undefined;
    void run.listening.then((port) => {
      if (!isCurrent()) return;
      listeningSince = Date.now();
      this.#hasHadRequest = false;
      this.#settle(port, isAfterCrash);
    });
    void run.stopping.then(() => {
      if (isCurrent() && !this.hasFailed) this.#state = undefined;
    });
    this.#crash = run.ended.then((failure) => {
      if (!isCurrent()) return undefined;
      const willRestart =
        listeningSince !== undefined && (this.#hasHadRequest || Date.now() - listeningSince > stableTime);
      const crash = { ...failure, willRestart };
      if (willRestart) {
        this.#onState(crash, false);
        void this.restart({ isAfterCrash: true });
      } else this.#settle(crash, false);
      return crash;
    });
  }

  async stop(): Promise<void> {
    this.#turn++;
    await this.#run?.stop();
  }

  #settle(state: State, isAfterCrash: boolean): void {
    this.#state = state;
    this.#onState(state, isAfterCrash);
    for (const resolve of this.#waiting.splice(0)) resolve(state);
  }
}
