import { createHash, hash, randomBytes } from 'node:crypto';
import * as z from 'zod';
import type { Settings } from './options.js';
import { type SessionStore, type StoreEntry, unavailable } from './store.js';

const recordSchema = z.object({
  version: z.literal(1),
  created: z.number(),
  touched: z.number(),
  rememberUntil: z.number().optional(),
  /** JSON text by namespace and key. */
  data: z.record(z.string(), z.string()),
  /** The cookie's path, if that followed the base URL. It tells apart the sessions of apps that share a store. */
  path: z.string().optional(),
  /** Only in a record of changes that wait for their session. See `Changes`. */
  pending: z
    .object({
      removed: z.array(z.string()),
      defaults: z.array(z.string()),
      heir: z.string().optional(),
      wantsNewId: z.boolean(),
      clears: z.boolean(),
      destroys: z.boolean(),
      remember: z.object({ until: z.number().optional() }).optional(),
    })
    .optional(),
});
export type SessionRecord = z.output<typeof recordSchema>;

/** Marks an ended session, so that requests which still carry its id do not replace the visitor's cookie. */
const tombstoneSchema = z.object({
  version: z.literal(1),
  ended: z.literal(true),
  /** If a login ended the session: the data from before the login, and in `heir` a hash of the user who logged in. */
  data: recordSchema.shape.data.optional(),
  heir: z.string().optional(),
});
export type Tombstone = z.output<typeof tombstoneSchema>;
const storedSchema = z.union([recordSchema, tombstoneSchema]);

const tombstoneTtl = 300_000;
const maxAttempts = 100;

export interface StoredSession {
  readonly id: string;
  readonly text: string;
  readonly record: SessionRecord;
}

export const hashOwner = (ownerJson: string): string => createHash('sha256').update(ownerJson).digest('base64url');

function tombstoneOf(forHeir?: Pick<Tombstone, 'heir' | 'data'>): StoreEntry {
  return { text: JSON.stringify({ version: 1, ended: true, ...forHeir }), expires: Date.now() + tombstoneTtl };
}

function parse(text: string): SessionRecord | Tombstone | undefined {
  try {
    return storedSchema.parse(JSON.parse(text));
  } catch {
    // An unreadable record stays in the store, as another release may be able to read it.
    return undefined;
  }
}

/** Sessions by id: their format, their expiry, and changes that are safe when requests overlap. */
export class Records {
  readonly #store: SessionStore;
  readonly #idle: number;
  readonly #absolute: number;
  readonly #kind: string;

  /** An id finds only records of the `kind` that it was issued for. For sessions, the kind is empty. */
  constructor(store: SessionStore, { gc_maxlifetime, absolute_lifetime, cookie_lifetime }: Settings, kind = '') {
    this.#kind = kind;
    this.#store = store;
    this.#idle = gc_maxlifetime * 1000;
    this.#absolute = (absolute_lifetime ?? Math.max(86_400, gc_maxlifetime, cookie_lifetime)) * 1000;
  }

  async find(id: string): Promise<StoredSession | Tombstone | undefined> {
    if (!/^[\w-]{43}$/.test(id)) return undefined;
    const text = await this.#store.read(this.#keyOf(id));
    if (text === undefined) return undefined;
    const record = parse(text);
    if (!record || 'ended' in record) return record;
    return this.#expiryOf(record) > Date.now() ? { id, text, record } : undefined;
  }

  needsTouch({ touched, rememberUntil }: SessionRecord): boolean {
    return rememberUntil === undefined && Date.now() - touched >= Math.min(this.#idle / 10, 60_000);
  }

  /** Stores a record under a new id. */
  async create(record: SessionRecord): Promise<StoredSession> {
    const [id, entry] = [randomBytes(32).toString('base64url'), this.#entryOf(record)];
    if (await this.#store.swap(this.#keyOf(id), undefined, entry)) return { id, text: entry.text, record };
    throw unavailable('it refused a new session');
  }

  /** Returns false if another request has ended the session. */
  update(first: StoredSession, change: (record: SessionRecord) => SessionRecord): Promise<boolean> {
    return this.#retry(first, (found) => this.#swap(found, this.#entryOf(change(found.record))));
  }

  /** Returns false if another request has ended the session first. */
  end(first: StoredSession): Promise<boolean> {
    return this.#retry(first, (found) =>
      // A store that is full can still delete.
      this.#swap(found, tombstoneOf()).catch(async (error: unknown) => {
        if (await this.#swap(found, undefined)) return true;
        throw error;
      }),
    );
  }

  /**
   * Moves a session to a new id, and calls `sendCookie` with the copy that the visitor must get. The copy is stored before
   * the old id ends, so a failure at any step leaves one of them. Returns false if another request ended it first.
   */
  move(
    first: StoredSession,
    change: (record: SessionRecord) => SessionRecord,
    forHeir: (record: SessionRecord) => Pick<Tombstone, 'heir' | 'data'> | undefined,
    sendCookie: (copy: StoredSession) => void,
  ): Promise<boolean> {
    return this.#retry(first, async (found) => {
      const copy = await this.create(change(found.record));
      let isEnded: boolean;
      try {
        isEnded = await this.#swap(found, tombstoneOf(forHeir(found.record)));
      } catch (error) {
        // A write that failed or timed out may still have ended the old id.
        sendCookie(copy);
        throw error;
      }
      if (isEnded) sendCookie(copy);
      // Nobody knows the copy's id, so it can be left to expire if this fails.
      else await this.#swap(copy, undefined).catch(() => false);
      return isEnded;
    });
  }

  /** Starts again from the newer record whenever another request has written first. Returns false if there is none. */
  async #retry(first: StoredSession, write: (found: StoredSession) => Promise<boolean>): Promise<boolean> {
    let found = first;
    for (let attempt = 0; attempt < maxAttempts; attempt++) {
      if (await write(found)) return true;
      const newer = await this.find(found.id);
      if (!newer || 'ended' in newer) return false;
      found = newer;
    }
    throw unavailable(`a session changed under each of ${maxAttempts} attempts to save it`);
  }

  #swap({ id, text }: StoredSession, next: StoreEntry | undefined): Promise<boolean> {
    return this.#store.swap(this.#keyOf(id), text, next);
  }

  /** Returns the store's key for an id. It is a hash, so that listing the store reveals no session id. */
  #keyOf(id: string): string {
    return hash('sha256', this.#kind + id);
  }

  #entryOf(record: SessionRecord): StoreEntry {
    return { text: JSON.stringify(record), expires: this.#expiryOf(record) };
  }

  #expiryOf({ created, touched, rememberUntil }: SessionRecord): number {
    return rememberUntil ?? Math.min(touched + this.#idle, created + this.#absolute);
  }
}
