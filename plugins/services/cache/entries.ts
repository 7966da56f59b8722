import { createHash } from 'node:crypto';
import { deserialize as fromBytes, serialize as toBytes } from 'node:v8';
import type { EntrySettings } from './arguments.js';
import { type GuardedStore, rootMarker } from './guarded-store.js';
import type { Marker } from './store.js';

/** The result of a computation that takes longer, in milliseconds, may not be stored. */
const leaseLifetime = 60 * 60 * 1000;
/** A computation that is older, in milliseconds, may hang. Later callers start their own. */
const maxJoinAge = 30_000;

/** When an entry stops being valid. */
export interface Validity {
  readonly expires: number;
  readonly markers: readonly Marker[];
}

export interface Entry extends Validity {
  readonly bytes: Uint8Array;
}

/** The right to store a key's value. It is taken before the value is computed, and any clear after that voids it. */
export interface Lease {
  /** Equal for two leases only if nothing cleared the key between them. */
  readonly id: string;
  readonly key: string;
  readonly lifetime: number;
  /** The key's own marker and those of its tags, or `undefined` if the store could not be used. */
  readonly markers: readonly [own: Marker, ...ofTags: Marker[]] | undefined;
}

export interface EntriesSettings {
  /** Separates the keys and tags of one named cache from another's. */
  readonly name: string;
  readonly ttl: number;
  readonly caching: boolean;
  readonly maxEntrySize: number;
  warn(this: void, message: string): void;
}

/** JSON keeps lone surrogates apart, which UTF-8 would not. */
export const hashOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('base64url');

/** One cache's entries as bytes, with their tags and leases. Values, fragments and pages are built on it. */
export class Entries {
  readonly #store: GuardedStore;
  readonly #settings: EntriesSettings;
  readonly #running = new Map<string, { result: Promise<unknown>; started: number }>();

  constructor(store: GuardedStore, settings: EntriesSettings) {
    this.#store = store;
    this.#settings = settings;
  }

  get isCaching(): boolean {
    return this.#settings.caching;
  }

  /** Returns a key's entry if it is still valid. */
  async read(key: string): Promise<Entry | undefined> {
    if (!this.isCaching) return undefined;
    return this.#store.attempt(async (store) => {
      const [bytes] = await store.read([this.#keyOf('entry', key)]);
      const entry = bytes && parseEntry(bytes);
      if (!entry || entry.expires <= Date.now()) return undefined;
      const tokens = await store.read(entry.markers.map(([marker]) => marker));
      return entry.markers.every(([, token], at) => tokens[at]?.toString() === token) ? entry : undefined;
    });
  }

  async lease(key: string, { ttl = this.#settings.ttl, tags }: EntrySettings): Promise<Lease> {
    const lifetime = Math.ceil(ttl * 1000);
    const tagKeys = [rootMarker, this.#keyOf('all', ''), ...tags.map((tag) => this.#keyOf('tag', tag))];
    const wanted = [
      { key: this.#keyOf('lease', key), lifetime: leaseLifetime },
      ...tagKeys.map((tagKey) => ({ key: tagKey, lifetime: lifetime + leaseLifetime })),
    ];
    const tokens = this.isCaching ? await this.#store.attempt((store) => store.mark(wanted)) : undefined;
    const markers = tokens?.map((token, at) => [wanted[at]?.key, token]) as Lease['markers'];
    return { id: JSON.stringify([key, tokens ?? this.#store.removals]), key, lifetime, markers };
  }

  /** Stores a value, and ends the lease. The entry is valid no longer than the `parts` that it was made from. */
  async write(lease: Lease, bytes: Uint8Array, parts: readonly Validity[] = [], key = lease.key): Promise<void> {
    const validity = validityOf(lease, parts);
    const lifetime = validity.expires - Date.now();
    const { maxEntrySize, warn } = this.#settings;
    if (bytes.length > maxEntrySize)
      warn(`A value was not cached, as it has more than ${maxEntrySize} bytes. Raise resources.cache.maxEntrySize.`);
    if (!lease.markers || lifetime <= 0 || bytes.length > maxEntrySize) return this.release(lease);
    const [own] = lease.markers;
    const entry = toBytes({ ...validity, bytes } satisfies Entry);
    await this.#store.attempt((store) => store.write(this.#keyOf('entry', key), entry, lifetime, own));
  }

  /** Ends a lease that has nothing to store. */
  async release({ markers }: Lease): Promise<void> {
    if (markers) await this.#store.attempt((store) => store.remove([markers[0][0]]));
  }

  /** Returns the result of the computation that is running under an equal lease, if there is one. */
  running<Result>({ id }: Lease): Promise<Result> | undefined {
    const computation = this.#running.get(id);
    return computation && Date.now() - computation.started < maxJoinAge
      ? (computation.result as Promise<Result>)
      : undefined;
  }

  /** Lets `running` find a computation until it settles. */
  track<Result>({ id }: Lease, result: Promise<Result>): Promise<Result> {
    const computation = { result, started: Date.now() };
    const forget = (): void => void (this.#running.get(id) === computation && this.#running.delete(id));
    this.#running.set(id, computation);
    result.then(forget, forget);
    return result;
  }

  /** Removes a key's entry, and voids its leases. */
  delete(key: string): Promise<boolean> {
    return this.#store.remove([this.#keyOf('entry', key), this.#keyOf('lease', key)], 'a key');
  }

  async clearTags(tags: readonly string[]): Promise<boolean> {
    const keys = tags.map((tag) => this.#keyOf('tag', tag));
    return keys.length === 0 || this.#store.remove(keys, `the tags ${JSON.stringify(tags).slice(0, 200)}`);
  }

  clear(): Promise<boolean> {
    return this.#store.remove([this.#keyOf('all', '')], 'the cache');
  }

  /** Hashed, as a key may be long or secret. */
  #keyOf(kind: 'entry' | 'lease' | 'tag' | 'all', name: string): string {
    return `cache:${kind}:${hashOf([this.#settings.name, name])}`;
  }
}

/** Returns the validity of a value that is stored now. With a lease that the store did not grant, it has none. */
export function validityOf({ lifetime, markers }: Lease, parts: readonly Validity[]): Validity {
  const all = [...(markers?.slice(1) ?? []), ...parts.flatMap((part) => part.markers)];
  return {
    expires: parts.reduce((soonest, { expires }) => Math.min(soonest, expires), markers ? Date.now() + lifetime : 0),
    // By key and token, so that a tag which was cleared between two parts leaves the whole invalid.
    markers: [...new Map(all.map((marker) => [marker.join(' '), marker])).values()],
  };
}

function parseEntry(bytes: Buffer): Entry | undefined {
  try {
    return fromBytes(bytes) as Entry;
  } catch {
    // A newer Node may have written it.
    return undefined;
  }
}
