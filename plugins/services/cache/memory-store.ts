import { randomUUID } from 'node:crypto';
import type { Marker, MarkerRequest, Store } from './store.js';

interface Item {
  /** One byte to a character. A small Buffer would keep a whole slab of Node's pool alive. */
  readonly text: string;
  expires: number;
}

/** About what the map and an item cost beside their texts. */
const overhead = 200;
const sizeOf = (key: string, { text }: Item): number => key.length + text.length + overhead;

/** Keeps entries in this process, and drops the least recently used ones at either limit. */
export class MemoryStore implements Store {
  /** Least recently used first. */
  readonly #items = new Map<string, Item>();
  readonly #maxSize: number;
  readonly #maxEntries: number;
  #bytes = 0;

  constructor({ maxSize, maxEntries }: { maxSize: number; maxEntries: number }) {
    this.#maxSize = maxSize;
    this.#maxEntries = maxEntries;
  }

  read(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    const items = keys.map((key) => this.#use(key));
    return Promise.resolve(items.map((item) => item && Buffer.from(item.text, 'latin1')));
  }

  mark(markers: readonly MarkerRequest[]): Promise<string[]> {
    const tokens = markers.map(({ key, lifetime }) => {
      const item = this.#use(key) ?? this.#add(key, { text: randomUUID(), expires: 0 });
      item.expires = Math.max(item.expires, Date.now() + lifetime);
      return item.text;
    });
    return Promise.resolve(tokens);
  }

  write(key: string, bytes: Buffer, lifetime: number, [leaseKey, token]: Marker): Promise<void> {
    if (this.#use(leaseKey)?.text === token) {
      this.#drop(leaseKey);
      this.#add(key, { text: bytes.toString('latin1'), expires: Date.now() + lifetime });
    }
    return Promise.resolve();
  }

  remove(keys: readonly string[]): Promise<void> {
    for (const key of keys) this.#drop(key);
    return Promise.resolve();
  }

  #use(key: string): Item | undefined {
    const item = this.#items.get(key);
    this.#drop(key);
    return item && item.expires > Date.now() ? this.#add(key, item) : undefined;
  }

  #add(key: string, item: Item): Item {
    this.#drop(key);
    // An item that can never fit must not push the others out.
    if (sizeOf(key, item) > this.#maxSize) return item;
    this.#items.set(key, item);
    this.#bytes += sizeOf(key, item);
    while (this.#bytes > this.#maxSize || this.#items.size > this.#maxEntries)
      this.#drop(this.#items.keys().next().value as string);
    return item;
  }

  #drop(key: string): void {
    const item = this.#items.get(key);
    if (item) this.#bytes -= sizeOf(key, item);
    this.#items.delete(key);
  }
}
