import type { SessionRecord } from './records.js';

/** Where `auth` keeps the identity. It is the only sign of a login that every stored record has. */
const identitySlot = '"auth"identity';

/** What a request wants to change in its session. */
export class Changes {
  /** Stored text by slot. `undefined` deletes. */
  readonly values = new Map<string, string | undefined>();
  /** Slots that were read as missing before they were written. */
  readonly defaults = new Set<string>();
  /** A hash of the user who logs in. */
  heir: string | undefined;
  wantsNewId = false;
  /** Whether the stored values are left behind. */
  clears = false;
  /** Whether a session that the request could not see is to end. */
  destroys = false;
  remember: { until: number | undefined } | undefined;

  /** The changes that an earlier request, which could not see the session, left for `session`. */
  static fromPending({ data, pending }: SessionRecord, session: SessionRecord | undefined): Changes {
    const { removed = [], defaults = [], heir, wantsNewId = false, clears, destroys = false, remember } = pending ?? {};
    const changes = Object.assign(new Changes(), { heir, wantsNewId, destroys });
    changes.remember = remember && { until: remember.until };
    // As at any login, a guest's values stay and another user's do not.
    changes.clears = clears === true || (heir !== undefined && session?.data[identitySlot] !== undefined);
    const stored = changes.clears || destroys ? undefined : session?.data;
    for (const slot of removed) changes.values.set(slot, undefined);
    for (const [slot, text] of Object.entries(data)) changes.values.set(slot, text);
    for (const slot of defaults) {
      if (stored?.[slot] === undefined) changes.defaults.add(slot);
      else changes.values.delete(slot);
    }
    return changes;
  }

  get isEmpty(): boolean {
    return this.values.size === 0 && !this.wantsNewId && !this.remember && !this.destroys;
  }

  /** Returns a record with these changes on top. */
  applyTo(stored: SessionRecord | undefined): SessionRecord {
    const now = Date.now();
    const base = this.clears ? undefined : stored;
    const data = { ...base?.data };
    for (const [slot, text] of this.values) {
      if (text === undefined) delete data[slot];
      else data[slot] = text;
    }
    const record: SessionRecord = { version: 1, created: now, ...base, touched: now, data };
    if (this.heir) record.created = now;
    // A remembered session may be older than the absolute limit, which must not end it as it is forgotten.
    return this.remember ? { ...record, created: now, rememberUntil: this.remember.until } : record;
  }

  /** Returns a record from which `fromPending` rebuilds these changes. */
  toPending(): SessionRecord {
    const { values, heir, wantsNewId, clears, destroys, remember } = this;
    const removed = [...values.keys()].filter((slot) => values.get(slot) === undefined);
    const defaults = [...this.defaults].filter((slot) => values.get(slot) !== undefined);
    return { ...this.applyTo(undefined), pending: { removed, defaults, heir, wantsNewId, clears, destroys, remember } };
  }
}
