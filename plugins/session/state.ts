import { type Exchange, ForecourtError } from '../../kernel/index.js';
import { sendCookie } from './cookie.js';
import { toJson } from './json.js';
import type { Settings } from './options.js';
import { type Found, heirOf, type Records, type SessionRecord, type Tombstone } from './records.js';

/** What one request has read of its session and wants to change. Only the changes are saved. */
export class SessionState {
  readonly #exchange: Exchange;
  readonly #records: Records;
  readonly #settings: Settings;
  readonly #changes = new Map<string, string | undefined>();
  #queue: Promise<unknown> | undefined;
  #loading: Promise<void> | undefined;
  #loaded = false;
  #found: Found | undefined;
  /** The request carries the id of a session that another has just ended. */
  #outdated = false;
  #tombstone: Tombstone | undefined;
  /** Who logs in with this request. */
  #heir: string | undefined;
  #wantsNewId = false;
  #destroyed = false;
  #remember: { until: number | undefined } | undefined;
  #saved = false;

  constructor(exchange: Exchange, records: Records, settings: Settings) {
    this.#exchange = exchange;
    this.#records = records;
    this.#settings = settings;
  }

  read(slot: string): Promise<string | undefined> {
    return this.#inTurn(() => (this.#changes.has(slot) ? this.#changes.get(slot) : this.#found?.record.data[slot]));
  }

  slots(): Promise<string[]> {
    return this.#inTurn(() => Object.keys(this.#changed(this.#found?.record).data));
  }

  write(slot: string, json: string | undefined): Promise<void> {
    return this.#change(() => {
      if (json === this.#found?.record.data[slot]) this.#changes.delete(slot);
      else this.#changes.set(slot, json);
    });
  }

  regenerate(owner?: unknown): Promise<void> {
    return this.#change(() => {
      if (owner !== undefined) this.#heir = heirOf(toJson(owner, 'owner'));
      this.#wantsNewId = true;
      this.#inherit(this.#tombstone);
    });
  }

  remember(seconds = this.#settings.remember_me_seconds): Promise<void> {
    return this.#change(() => {
      if (!Number.isSafeInteger(seconds) || seconds <= 0) {
        throw new ForecourtError('SESSION_INVALID', `rememberMe() got ${seconds}. Give whole seconds, above 0.`);
      }
      this.#remember = { until: Date.now() + seconds * 1000 };
      this.#wantsNewId = true;
    });
  }

  forget(): Promise<void> {
    return this.#change(() => {
      const wasRemembered = this.#found?.record.rememberUntil !== undefined;
      this.#remember = wasRemembered ? { until: undefined } : undefined;
      this.#wantsNewId ||= wasRemembered;
    });
  }

  /** At once, so that a logout holds whatever becomes of the request. */
  destroy(): Promise<void> {
    return this.#change(async () => {
      if (this.#found) {
        this.#destroyed = (await this.#records.end(this.#found)) !== undefined;
        this.#outdated = !this.#destroyed;
      }
      this.#found = this.#remember = this.#tombstone = this.#heir = undefined;
      this.#wantsNewId = false;
      this.#changes.clear();
    });
  }

  save(): Promise<void> | undefined {
    this.#saved = true;
    if (!this.#queue) return undefined;
    const { response } = this.#exchange;
    if (response.getHeader('Cache-Control') === undefined) response.setHeader('Cache-Control', 'private, no-cache');
    return this.#queue.then(() => (this.#loaded ? this.#persist() : undefined));
  }

  async #persist(): Promise<void> {
    const found = this.#found;
    if (found && !this.#wantsNewId) {
      if (this.#changes.size === 0 && !this.#records.needsTouch(found.record)) return;
      await this.#records.update(found, (record) => this.#changed(record));
    } else if (found) {
      const last = await this.#records.end(found, this.#heir);
      if (last) await this.#issue(this.#changed(last));
      else if (this.#heir) {
        // Another request ended the session first, but a login must hold.
        const ended = await this.#records.find(found.id);
        if (ended && 'ended' in ended) this.#inherit(ended);
        await this.#issue(this.#changed(undefined));
      }
    } else if (this.#changes.size > 0 || this.#remember) {
      if (!this.#outdated || this.#wantsNewId) await this.#issue(this.#changed(undefined));
    } else if (this.#destroyed) sendCookie(this.#exchange, this.#settings, '', 0);
  }

  /** The same login sent twice gets what the first one found. Nobody else gets anything through the old id. */
  #inherit(ended: Tombstone | undefined): void {
    if (!this.#heir || ended?.heir !== this.#heir) return;
    for (const [slot, json] of Object.entries(ended.data ?? {}))
      if (!this.#changes.has(slot)) this.#changes.set(slot, json);
    this.#tombstone = undefined;
  }

  async #issue(record: SessionRecord): Promise<void> {
    const { rememberUntil, touched } = record;
    const maxAge = rememberUntil ? Math.ceil((rememberUntil - touched) / 1000) : this.#settings.cookie_lifetime;
    sendCookie(this.#exchange, this.#settings, await this.#records.create(record), maxAge || undefined);
  }

  /** A record with this request's changes on top. */
  #changed(base: SessionRecord | undefined): SessionRecord {
    const now = Date.now();
    const data = { ...base?.data };
    for (const [slot, json] of this.#changes) {
      if (json === undefined) delete data[slot];
      else data[slot] = json;
    }
    const record: SessionRecord = { version: 1, created: now, ...base, touched: now, data };
    if (this.#heir) record.created = now;
    // A remembered session may be older than the absolute limit, which must not end it as it is forgotten.
    return this.#remember ? { ...record, created: now, rememberUntil: this.#remember.until } : record;
  }

  #change(work: () => void | Promise<void>): Promise<void> {
    if (!this.#saved) return this.#inTurn(work);
    const message = 'The session was changed after it had been saved. Change it before the response is sent.';
    return Promise.reject(new ForecourtError('SESSION_CLOSED', message));
  }

  /** Calls take effect in the order in which they were made, and before the save, even if nobody awaits them. */
  #inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const loading = (this.#loading ??= this.#load());
    const result = Promise.all([loading, this.#queue]).then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  async #load(): Promise<void> {
    const id = this.#exchange.request.getCookie(this.#settings.name);
    const found = id ? await this.#records.find(id) : undefined;
    if (found && 'ended' in found) this.#tombstone = found;
    else this.#found = found;
    this.#outdated = this.#tombstone !== undefined;
    this.#loaded = true;
  }
}
