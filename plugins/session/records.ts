import { createHash, randomBytes } from 'node:crypto';
import * as z from 'zod';
import type { Settings } from './options.js';
import { type SessionStore, type StoreEntry, unavailable } from './store.js';

const live = z.object({
  version: z.literal(1),
  created: z.number(),
  touched: z.number(),
  rememberUntil: z.number().optional(),
  /** JSON text by namespace and key. */
  data: z.record(z.string(), z.string()),
});
export type SessionRecord = z.output<typeof live>;

/** Stands in for an ended session, so that requests which still carry its id do not replace the visitor's cookie. */
const tombstone = z.object({
  version: z.literal(1),
  ended: z.literal(true),
  /** If a login ended it: the data from before the login, and a hash of who logged in. */
  data: live.shape.data.optional(),
  heir: z.string().optional(),
});
export type Tombstone = z.output<typeof tombstone>;
const stored = z.union([live, tombstone]);

const tombstoneLife = 300_000;
const maxAttempts = 100;

export interface Found {
  readonly id: string;
  readonly text: string;
  readonly record: SessionRecord;
}

/** Whoever can list the store learns no id from it. */
const keyOf = (id: string): string => createHash('sha256').update(id).digest('hex');

export const heirOf = (ownerJson: string): string => createHash('sha256').update(ownerJson).digest('base64url');

function parse(text: string): SessionRecord | Tombstone | undefined {
  try {
    return stored.parse(JSON.parse(text));
  } catch {
    // It is left as it is: another release may be able to read it.
    return undefined;
  }
}

/** Sessions by id: their format, their expiry, and changes that are safe when requests overlap. */
export class Records {
  readonly #store: SessionStore;
  readonly #idle: number;
  readonly #absolute: number;

  constructor(store: SessionStore, { gc_maxlifetime, absolute_lifetime, cookie_lifetime }: Settings) {
    this.#store = store;
    this.#idle = gc_maxlifetime * 1000;
    this.#absolute = (absolute_lifetime ?? Math.max(86_400, gc_maxlifetime, cookie_lifetime)) * 1000;
  }

  async find(id: string): Promise<Found | Tombstone | undefined> {
    if (!/^[\w-]{43}$/.test(id)) return undefined;
    const text = await this.#store.read(keyOf(id));
    if (text === undefined) return undefined;
    const record = parse(text);
    if (!record || 'ended' in record) return record;
    return this.#expiryOf(record) > Date.now() ? { id, text, record } : undefined;
  }

  needsTouch({ touched, rememberUntil }: SessionRecord): boolean {
    return rememberUntil === undefined && Date.now() - touched >= Math.min(this.#idle / 10, 60_000);
  }

  /** Gives the new id. */
  async create(record: SessionRecord): Promise<string> {
    const id = randomBytes(32).toString('base64url');
    if (await this.#store.swap(keyOf(id), undefined, this.#entryOf(record))) return id;
    throw unavailable('it refused a new session');
  }

  async update(found: Found, change: (record: SessionRecord) => SessionRecord): Promise<void> {
    await this.#replace(found, (record) => this.#entryOf(change(record)));
  }

  /** Gives the session's last record, unless another request has ended it first. */
  end(found: Found, heir?: string): Promise<SessionRecord | undefined> {
    return this.#replace(found, ({ data }) => ({
      text: JSON.stringify({ version: 1, ended: true, ...(heir && { heir, data }) }),
      expires: Date.now() + tombstoneLife,
    }));
  }

  /** Starts again from the newer record whenever another request has written first. Gives the one that it replaced. */
  async #replace(first: Found, next: (record: SessionRecord) => StoreEntry): Promise<SessionRecord | undefined> {
    let found = first;
    for (let attempt = 0; attempt < maxAttempts; attempt++) {
      if (await this.#store.swap(keyOf(found.id), found.text, next(found.record))) return found.record;
      const newer = await this.find(found.id);
      if (!newer || 'ended' in newer) return undefined;
      found = newer;
    }
    throw unavailable(`a session changed under each of ${maxAttempts} attempts to save it`);
  }

  #entryOf(record: SessionRecord): StoreEntry {
    return { text: JSON.stringify(record), expires: this.#expiryOf(record) };
  }

  #expiryOf({ created, touched, rememberUntil }: SessionRecord): number {
    return rememberUntil ?? Math.min(touched + this.#idle, created + this.#absolute);
  }
}
