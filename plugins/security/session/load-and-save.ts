import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { Changes } from './changes.js';
import { SessionCookie } from './cookie.js';
import { isSubresource, mayWithholdCookie } from './cross-site.js';
import type { Settings } from './options.js';
import { PendingChanges } from './pending-changes.js';
import { type StoredSession, Records, type SessionRecord, type Tombstone } from './records.js';

/** Loads and saves one request's session: its record in the store, and its cookie. */
export class SessionStorage {
  readonly #exchange: Exchange;
  readonly #settings: Settings;
  readonly #records: Records;
  readonly #cookie: SessionCookie;
  readonly #pending: PendingChanges;
  #found: StoredSession | undefined;
  #tombstone: Tombstone | undefined;
  /** The request has the id of a session that another request has just ended. */
  #outdated = false;
  #destroyed = false;
  #cookieSent = false;
  /** One of the request's ids is in a cookie with `Path=/`, as 0.1.0 set it under any prefix. */
  #hasRootCookie = false;
  /** Whether the visitor may have a session that the browser did not send. Known once it has been loaded. */
  isWithheld = false;

  constructor(exchange: Exchange, settings: Settings) {
    this.#exchange = exchange;
    this.#settings = settings;
    this.#records = new Records(exchange.services.sessionStore, settings);
    this.#cookie = new SessionCookie(exchange, settings);
    this.#pending = new PendingChanges(exchange, settings);
  }

  /** The session as it was loaded. */
  get record(): SessionRecord | undefined {
    return this.#found?.record;
  }

  /** Reads the session, and returns the changes that were waiting for it. */
  async load(): Promise<Changes> {
    for (const id of this.#cookie.ids) {
      const found = await this.#find(id);
      if (found && 'ended' in found) this.#tombstone ??= found;
      else this.#found = found;
      if (this.#found) break;
    }
    if (this.#found) this.#tombstone = undefined;
    const { cookie_samesite } = this.#settings;
    // A browser that sends the pending cookie would send any other Lax cookie too.
    const isSent = this.#found || this.#tombstone || (this.#pending.isSent && /^lax$/i.test(cookie_samesite));
    this.isWithheld = !isSent && mayWithholdCookie(this.#exchange.ctx, cookie_samesite);
    const pending = this.#pending.isSent ? await this.#pending.load() : undefined;
    this.#outdated = !this.#found && (this.#tombstone !== undefined || this.#pending.isApplied);
    if (!pending) return new Changes();
    const changes = Changes.fromPending(pending, this.record);
    if (changes.destroys && !this.isWithheld) await this.destroy();
    this.inherit(changes);
    return changes;
  }

  /** Gives a repeated login the data that the first login found. Any other user gets nothing through the old id. */
  inherit({ heir, values, clears }: Changes): void {
    if (!heir || clears || this.#tombstone?.heir !== heir) return;
    for (const [slot, text] of Object.entries(this.#tombstone.data ?? {}))
      if (!values.has(slot)) values.set(slot, text);
    this.#tombstone = undefined;
  }

  /** Ends every session that the request has a cookie for, so that the next request cannot fall back on one. */
  async destroy(): Promise<void> {
    const { ids } = this.#cookie;
    for (const id of ids) {
      const found = id === this.#found?.id ? this.#found : await this.#find(id);
      if (!found || 'ended' in found) {
        // The last of several cookies has the shortest path.
        this.#hasRootCookie ||= found !== undefined && ids.length > 1 && id === ids.at(-1);
        continue;
      }
      const isEnded = await this.#records.end(found);
      this.#destroyed ||= isEnded;
      this.#outdated = !this.#destroyed;
    }
    this.#found = this.#tombstone = undefined;
  }

  /** Whether `save` may have work to do. It has none for most requests, which only read. */
  needsSaving(changes: Changes): boolean {
    if (!this.#found || !changes.isEmpty || this.#pending.isSent) return true;
    return this.#records.needsTouch(this.#found.record);
  }

  async save(changes: Changes): Promise<void> {
    if (this.isWithheld) {
      if (changes.isEmpty || isSubresource(this.#exchange.ctx)) return;
      return this.#pending.save(changes, (record) => this.#maxAgeOf(record));
    }
    let isSaved = false;
    try {
      isSaved = await this.#write(changes);
    } finally {
      // A move that failed at its last step has delivered the changes too, and they must not be applied twice.
      if (isSaved || this.#cookieSent || this.#pending.isApplied) await this.#pending.remove();
    }
  }

  /** Returns false if the changes were dropped. */
  async #write(changes: Changes): Promise<boolean> {
    const found = this.#found;
    if (found && changes.wantsNewId) return this.#move(found, changes);
    if (found) {
      if (changes.values.size === 0 && !this.#records.needsTouch(found.record)) return true;
      return this.#records.update(found, (record) => changes.applyTo(record));
    }
    if ([...changes.values.values()].some((text) => text !== undefined) || changes.remember?.until) {
      if (this.#outdated && !changes.wantsNewId) return false;
      this.#sendCookie(await this.#records.create(this.#newRecord(changes)));
    } else if (this.#destroyed) {
      this.#removeRootCookie();
      this.#cookie.remove();
    }
    return true;
  }

  async #move(found: StoredSession, changes: Changes): Promise<boolean> {
    if (!this.#canSetCookie()) return false;
    const { heir, clears } = changes;
    const isMoved = await this.#records.move(
      found,
      (record) => this.#newRecord(changes, record),
      ({ data }) => (heir && !clears ? { heir, data } : undefined),
      (copy) => this.#sendCookie(copy),
    );
    if (isMoved || !heir) return isMoved;
    // Another request ended the session first, but a login must hold.
    const ended = await this.#records.find(found.id);
    if (ended && 'ended' in ended) this.#tombstone = ended;
    this.inherit(changes);
    this.#sendCookie(await this.#records.create(this.#newRecord(changes)));
    return true;
  }

  /** Whether a new cookie can still reach the visitor. If not, the old id must not end. */
  #canSetCookie(): boolean {
    const { ctx, escaped, rethrow } = this.#exchange;
    const message = 'The session cannot get a new id after the headers have been sent. Change the id before that.';
    if (ctx.headerSent) throw new ForecourtError('SESSION_CLOSED', message);
    // Koa drops all headers when an error reaches it.
    return ctx.writable && !(escaped && rethrow);
  }

  async #find(id: string): Promise<StoredSession | Tombstone | undefined> {
    const found = await this.#records.find(id);
    if (!found || 'ended' in found) return found;
    this.#hasRootCookie ||= found.record.path === undefined;
    return this.#cookie.owns(found.record) ? found : undefined;
  }

  #newRecord(changes: Changes, base?: SessionRecord): SessionRecord {
    return { ...changes.applyTo(base), path: this.#cookie.basePath };
  }

  #sendCookie({ id, record }: StoredSession): void {
    this.#removeRootCookie();
    this.#cookie.set(id, this.#maxAgeOf(record));
    this.#cookieSent = true;
  }

  #removeRootCookie(): void {
    if (this.#hasRootCookie && this.#cookie.isPrefixed) this.#cookie.remove('/');
  }

  #maxAgeOf({ rememberUntil, touched }: SessionRecord): number | undefined {
    return (rememberUntil ? Math.ceil((rememberUntil - touched) / 1000) : this.#settings.cookie_lifetime) || undefined;
  }
}
