/** The longest lifetime of an entry, in seconds. */
export const maxTtl = 365 * 24 * 60 * 60;

/** A marker to get or create. It lives for at least `lifetime` more milliseconds. */
export interface MarkerRequest {
  readonly key: string;
  readonly lifetime: number;
}

/** The text that a marker held when it was read. */
export type Marker = readonly [key: string, token: string];

/**
 * Where entries are kept. A marker is a key that holds a random token. An entry records the markers of its tags, and
 * is valid only while they are unchanged. So clearing a tag removes one key, and an evicted marker revives nothing.
 */
export interface Store {
  /** Returns each key's bytes, in a buffer of their own. */
  read(keys: readonly string[]): Promise<(Buffer | undefined)[]>;
  /** Returns each marker's token, and creates the markers that are missing. */
  mark(markers: readonly MarkerRequest[]): Promise<string[]>;
  /** Writes an entry for `lifetime` milliseconds, unless the `lease` marker has changed. */
  write(key: string, bytes: Buffer, lifetime: number, lease: Marker): Promise<void>;
  /** Removes the keys. */
  remove(keys: readonly string[]): Promise<void>;
}
