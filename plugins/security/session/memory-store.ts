import type { SessionStore, StoreEntry } from './store.js';

/** For tests and single processes. When it is full, the entry that was used least recently goes. */
export class MemoryStore implements SessionStore {
  /** Workers do not share this store. */
  readonly isInMemory: boolean = true;
  readonly #entries = new Map<string, StoreEntry>();
  readonly #limit: number;

  constructor(limit = 10_000) {
    this.#limit = limit;
  }

  read(key: string): Promise<string | undefined> {
    return Promise.resolve(this.#use(key));
  }

  swap(key: string, expected: string | undefined, next: StoreEntry | undefined): Promise<boolean> {
    if (this.#use(key) !== expected) return Promise.resolve(false);
    if (next) this.#entries.set(key, next);
    else this.#entries.delete(key);
    if (this.#entries.size > this.#limit) this.#entries.delete(this.#entries.keys().next().value as string);
    return Promise.resolve(true);
  }

  /** A Map keeps the order of insertion, so putting an entry back makes it the newest. */
  #use(key: string): string | undefined {
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    if (!entry || entry.expires <= Date.now()) return undefined;
    this.#entries.set(key, entry);
    return entry.text;
  }
}
