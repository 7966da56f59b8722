import { deserialize, serialize } from './json.js';
import type { SessionState } from './state.js';

/** Values by key. They are copies: to change one, `set` it again. */
export class SessionNamespace {
  readonly #state: SessionState;
  readonly #prefix: string;

  /** @internal */
  constructor(state: SessionState, name: string) {
    this.#state = state;
    // Quoted, so that no name and key can spell another pair.
    this.#prefix = JSON.stringify(name);
  }

  async get<Value = unknown>(key: string): Promise<Value | undefined> {
    const json = await this.#state.read(this.#prefix + key);
    return json === undefined ? undefined : (deserialize(json) as Value);
  }

  async set(key: string, value: unknown): Promise<void> {
    await this.#state.write(this.#prefix + key, serialize(value, `The session value ${key}`));
  }

  delete(key: string): Promise<void> {
    return this.#state.write(this.#prefix + key, undefined);
  }

  /** In the order in which they were added. */
  async keys(): Promise<string[]> {
    const slots = await this.#state.slots();
    return slots.filter((slot) => slot.startsWith(this.#prefix)).map((slot) => slot.slice(this.#prefix.length));
  }
}

/** The visitor's session. Its own values are those of the namespace `Default`. */
export class Session extends SessionNamespace {
  readonly #state: SessionState;

  /** @internal */
  constructor(state: SessionState) {
    super(state, 'Default');
    this.#state = state;
  }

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

  /** Keeps the session and its cookie for this long, used or not, under a new id. */
  rememberMe(seconds?: number): Promise<void> {
    return this.#state.remember(seconds);
  }

  /** Returns a remembered session to the usual lifetimes, under a new id. */
  forgetMe(): Promise<void> {
    return this.#state.forget();
  }

  /** @internal */
  static save(session: Session): Promise<void> | undefined {
    return session.#state.save();
  }
}
