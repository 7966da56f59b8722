import { ForecourtError } from '../../../kernel/index.js';
import { withTimeout } from '../../kit/index.js';
import type { Store } from './store.js';

/** How long a store that has failed is left alone, in milliseconds. */
const pause = 1000;
/** Past this many removals that wait for the store, the whole cache is cleared instead. */
const maxPending = 10_000;

/** The marker that every entry depends on. */
export const rootMarker = 'cache:all';

export interface GuardSettings {
  /** How long a call may take, in milliseconds. A store in memory needs no timer. */
  readonly timeout?: number;
  report(this: void, error: Error): void;
  onRemove?(this: void): void;
}

const reasonOf = (cause: unknown): string =>
  cause instanceof ForecourtError ? cause.detail : `Check Redis: ${(cause as Error).message}.`;
const unavailable = (cause: unknown): Error =>
  new ForecourtError('CACHE_UNAVAILABLE', `Values are computed without the cache. ${reasonOf(cause)}`, { cause });
const notCleared = (effect: string, cause: unknown): Error =>
  new ForecourtError('CACHE_NOT_CLEARED', `${effect}. ${reasonOf(cause)}`, { cause });

/** Turns a store's failures into misses, and repeats the removals that failed before anything is read again. */
export class GuardedStore {
  /** Counts removals. While the store is down, it tells a computation that began before one from a later one. */
  removals = 0;
  readonly #store: Store;
  readonly #settings: GuardSettings;
  /** The keys to remove, each with the number of its latest removal. */
  readonly #pending = new Map<string, number>();
  #pausedUntil = 0;
  #retry: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(store: Store, settings: GuardSettings) {
    this.#store = store;
    this.#settings = settings;
  }

  /** Returns what `work` returns, or `undefined` if the store cannot be used. */
  async attempt<Result>(work: (store: Store) => Promise<Result>): Promise<Result | undefined> {
    if (this.#isClosed || Date.now() < this.#pausedUntil) return undefined;
    // One call finds out whether the store is back, so that a slow store does not hold up every request.
    if (this.#pausedUntil > 0) this.#pausedUntil = Date.now() + pause;
    const isProbe = this.#pausedUntil > 0;
    try {
      if (this.#pending.size > 0) await this.#flush();
      const result = await this.#limit(work(this.#store));
      if (isProbe) this.#pausedUntil = 0;
      return result;
    } catch (cause) {
      if (this.#pausedUntil === 0) this.#settings.report(unavailable(cause));
      this.#pausedUntil = Date.now() + pause;
      return undefined;
    }
  }

  /** Removes keys, and returns whether that has happened yet. `what` names them in the error. */
  async remove(keys: readonly string[], what: string): Promise<boolean> {
    this.removals++;
    this.#settings.onRemove?.();
    try {
      await this.#limit(this.#store.remove(keys));
      return true;
    } catch (cause) {
      this.removals++;
      for (const key of keys) this.#pending.set(key, this.removals);
      if (this.#pending.size > maxPending) {
        this.#pending.clear();
        this.#pending.set(rootMarker, this.removals);
      }
      this.#settings.report(notCleared(`Could not clear ${what} yet, so other processes may read old values`, cause));
      this.#retryLater();
      return false;
    }
  }

  /** Makes a last try at the removals that are waiting. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#retry);
    if (this.#pending.size === 0) return;
    await this.#flush().catch((cause: unknown) => {
      const effect = 'The app closed before it could clear the cache, so old values stay until they expire';
      this.#settings.report(notCleared(effect, cause));
    });
  }

  async #flush(): Promise<void> {
    const sent = new Map(this.#pending);
    await this.#limit(this.#store.remove([...sent.keys()]));
    for (const [key, removal] of sent) if (this.#pending.get(key) === removal) this.#pending.delete(key);
  }

  #retryLater(): void {
    if (this.#isClosed || this.#retry) return;
    this.#retry = setTimeout(() => void this.#retryNow(), pause).unref();
  }

  async #retryNow(): Promise<void> {
    // The failure has been reported already.
    if (this.#pending.size > 0) await this.#flush().catch(() => {});
    this.#retry = undefined;
    if (this.#pending.size > 0) this.#retryLater();
  }

  #limit<Result>(work: Promise<Result>): Promise<Result> {
    const { timeout } = this.#settings;
    return timeout === undefined ? work : withTimeout(work, timeout);
  }
}
