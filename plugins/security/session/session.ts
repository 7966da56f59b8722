import { deserialize, serialize } from './serialize.js';
import type { SessionState } from './state.js';

/** A group of session values, by key. Values are copies: to change a value, `set` it again. */
export class SessionNamespace {
  readonly #state: SessionState;
  readonly #prefix: string;

  /** @internal */
  constructor(state: SessionState, name: string) {
    this.#state = state;
    // Quoted, so that no name and key can spell another pair.
    this.#prefix = JSON.stringify(name);
  }

  /** Returns a copy of the value under a key, or `undefined`. */
  async get<Value = unknown>(key: string): Promise<Value | undefined> {
    const read = this.#state.read(this.#prefix + key);
    const json = read instanceof Promise ? await read : read;
    return json === undefined ? undefined : (deserialize(json) as Value);
  }

  /** Stores a value under a key. Throws unless the value is made of JSON data and dates. */
  async set(key: string, value: unknown): Promise<void> {
    await this.#state.write(this.#prefix + key, serialize(value, `The session value ${key}`));
  }

  /** Removes the value under a key. */
  delete(key: string): Promise<void> {
    return this.#state.write(this.#prefix + key, undefined);
  }

  /** Returns the keys, in the order in which they were added. */
  async keys(): Promise<string[]> {
    const slots = await this.#state.slots();
    return slots.filter((slot) => slot.startsWith(this.#prefix)).map((slot) => slot.slice(this.#prefix.length));
  }
}

/** The visitor's session. Its `get`, `set`, `delete` and `keys` use the namespace `Default`. */
export class Session extends SessionNamespace {
  readonly #state: SessionState;

  /** @internal */
  constructor(state: SessionState) {
    super(state, 'Default');
    this.#state = state;
  }

  /** Returns a separate group of values, whose keys cannot clash with another group's keys. */
  namespace(name: string): SessionNamespace {
    return new SessionNamespace(this.#state, name);
  }

  /**
   * Moves the data to a new id as the response is sent. The old id is dead from then on.
   * A login gives an `owner`, any JSON value. The absolute lifetime then starts again, and if the login is sent twice,
   * both requests get the data. With `clear` the new session starts empty. If the change fails, the old session stays.
   */
  regenerate({ owner, clear = false }: { owner?: unknown; clear?: boolean } = {}): Promise<void> {
    return this.#state.regenerate(owner, clear);
  }

  /** Ends the session. A value that is set afterwards starts a new one. */
  destroy(): Promise<void> {
    return this.#state.destroy();
  }

  /** Keeps the session and its cookie for this many seconds, used or not. The session gets a new id. */
  rememberMe(seconds?: number): Promise<void> {
    return this.#state.remember(seconds);
  }

  /** Undoes `rememberMe()`: the session gets the usual lifetimes and a new id. */
  forgetMe(): Promise<void> {
    return this.#state.forget();
  }

  /** @internal */
  static save(session: Session): Promise<void> | undefined {
    return session.#state.save();
  }
}
