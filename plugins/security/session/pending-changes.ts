import type { Exchange } from '../../../kernel/index.js';
import type { Changes } from './changes.js';
import { SessionCookie } from './cookie.js';
import type { Settings } from './options.js';
import { type StoredSession, Records, type SessionRecord } from './records.js';

/**
 * Changes that wait for a session. A request from another site may come without the session cookie, and setting that
 * cookie would replace the visitor's login. So its changes get a cookie of their own, and a later request applies them.
 */
export class PendingChanges {
  readonly #exchange: Exchange;
  readonly #cookie: SessionCookie;
  readonly #records: Records;
  #found: StoredSession | undefined;
  /** Whether the request has the cookie. */
  readonly isSent: boolean;
  /** Whether another request has just applied the changes. */
  isApplied = false;

  constructor(exchange: Exchange, settings: Settings) {
    this.#exchange = exchange;
    // Lax even beside a Strict session, or the redirect that follows would not bring the cookie back.
    const own = { ...settings, name: `${settings.name}-pending`, cookie_samesite: 'Lax' };
    this.#cookie = new SessionCookie(exchange, own);
    this.#records = new Records(exchange.services.sessionStore, settings, 'pending:');
    this.isSent = this.#cookie.ids.length > 0;
  }

  async load(): Promise<SessionRecord | undefined> {
    const [id] = this.#cookie.ids;
    const found = id === undefined ? undefined : await this.#records.find(id);
    if (found && 'ended' in found) this.isApplied = true;
    else if (found && this.#cookie.owns(found.record)) this.#found = found;
    return this.#found?.record;
  }

  /** Stores the changes. They always get a new id, so that an id planted in the browser never leads to a login. */
  async save(changes: Changes, maxAgeOf: (record: SessionRecord) => number | undefined): Promise<void> {
    const record = { ...changes.toPending(), path: this.#cookie.basePath };
    const contentOf = ({ data, pending }: SessionRecord): string => JSON.stringify([data, pending]);
    if (this.#found && contentOf(this.#found.record) === contentOf(record)) return;
    this.#cookie.set((await this.#records.create(record)).id, maxAgeOf(record));
    await this.#endRecord();
  }

  /** Drops the changes, once they are in the session. */
  async remove(): Promise<void> {
    if (this.isSent) this.#cookie.remove();
    await this.#endRecord();
  }

  /** The changes are safe by now and the cookie is gone, so a failure here must not fail the request. */
  async #endRecord(): Promise<void> {
    if (this.#found) await this.#records.end(this.#found).catch((error: Error) => this.#exchange.report(error));
  }
}
