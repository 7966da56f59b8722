import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { notePersonalUse } from '../../kit/index.js';
import { Changes } from './changes.js';
import { serialize } from './serialize.js';
import type { Settings } from './options.js';
import { hashOwner } from './records.js';
import { SessionStorage } from './load-and-save.js';

/** What one request has read of its session and wants to change. Only the changes are saved. */
export class SessionState {
  readonly #exchange: Exchange;
  readonly #storage: SessionStorage;
  readonly #settings: Settings;
  #changes = new Changes();
  #queue: Promise<unknown> | undefined;
  #waiting = 0;
  #loading: Promise<void> | undefined;
  #loaded = false;
  #saved = false;

  constructor(exchange: Exchange, settings: Settings) {
    this.#exchange = exchange;
    this.#storage = new SessionStorage(exchange, settings);
    this.#settings = settings;
  }

  /** Returns a promise only while the session is loading or earlier calls are waiting. */
  read(slot: string): string | undefined | Promise<string | undefined> {
    notePersonalUse(this.#exchange, 'used the session');
    return this.#isIdle ? this.#read(slot) : this.#enqueue(() => this.#read(slot));
  }

  slots(): Promise<string[]> {
    return this.#enqueue(() => Object.keys(this.#changes.applyTo(this.#storage.record).data));
  }

  write(slot: string, text: string | undefined): Promise<void> {
    return this.#change(() => {
      // A session that the browser withheld may have the value that is being deleted.
      if (text === this.#stored(slot) && !this.#storage.isWithheld) this.#changes.values.delete(slot);
      else this.#changes.values.set(slot, text);
    });
  }

  regenerate(owner: unknown, clear: boolean): Promise<void> {
    return this.#change(() => {
      const heir = owner === undefined ? undefined : hashOwner(serialize(owner, 'The identity'));
      if (clear) this.#changes = Object.assign(new Changes(), { clears: true });
      this.#changes.heir = heir ?? this.#changes.heir;
      this.#changes.wantsNewId = true;
      this.#storage.inherit(this.#changes);
    });
  }

  remember(seconds = this.#settings.remember_me_seconds): Promise<void> {
    return this.#change(() => {
      if (!Number.isSafeInteger(seconds) || seconds <= 0) {
        throw new ForecourtError('SESSION_INVALID', `rememberMe() got ${seconds}. Give whole seconds, above 0.`);
      }
      this.#changes.remember = { until: Date.now() + seconds * 1000 };
      this.#changes.wantsNewId = true;
    });
  }

  forget(): Promise<void> {
    return this.#change(() => {
      const mayBeRemembered = this.#storage.record?.rememberUntil !== undefined || this.#storage.isWithheld;
      this.#changes.remember = mayBeRemembered ? { until: undefined } : undefined;
      this.#changes.wantsNewId ||= mayBeRemembered;
    });
  }

  /** Ends the session immediately, so that a logout holds even if the request fails later. */
  destroy(): Promise<void> {
    return this.#change(async () => {
      await this.#storage.destroy();
      this.#changes = Object.assign(new Changes(), { destroys: this.#storage.isWithheld });
    });
  }

  save(): Promise<void> | undefined {
    this.#saved = true;
    if (!this.#queue) return undefined;
    const { response } = this.#exchange;
    if (response.getHeader('Cache-Control') === undefined) response.setHeader('Cache-Control', 'private, no-cache');
    if (this.#isIdle && !this.#storage.needsSaving(this.#changes)) return undefined;
    return this.#queue.then(() => (this.#loaded ? this.#storage.save(this.#changes) : undefined));
  }

  get #isIdle(): boolean {
    return this.#loaded && this.#waiting === 0;
  }

  #read(slot: string): string | undefined {
    const { values, defaults } = this.#changes;
    if (values.has(slot)) return values.get(slot);
    if (this.#storage.isWithheld) defaults.add(slot);
    return this.#stored(slot);
  }

  #stored(slot: string): string | undefined {
    return this.#changes.clears ? undefined : this.#storage.record?.data[slot];
  }

  #change(work: () => void | Promise<void>): Promise<void> {
    if (!this.#saved) return this.#enqueue(work);
    const message = 'The session was changed after it had been saved. Change it before the response is sent.';
    return Promise.reject(new ForecourtError('SESSION_CLOSED', message));
  }

  /** Calls take effect in the order in which they were made, and before the save, even if nobody awaits them. */
  #enqueue<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    notePersonalUse(this.#exchange, 'used the session');
    const loading = (this.#loading ??= this.#load());
    const result = (this.#queue?.then(() => loading) ?? loading).then(work);
    const done = (): void => void this.#waiting--;
    this.#waiting++;
    this.#queue = result.then(done, done);
    return result;
  }

  async #load(): Promise<void> {
    this.#changes = await this.#storage.load();
    this.#loaded = true;
  }
}
