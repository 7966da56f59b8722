import { ForecourtError } from '../../../kernel/index.js';
import { withTimeout } from '../../kit/index.js';

/** What a session store keeps under a key. */
export interface StoreEntry {
  /** The serialized session. A store must return it unchanged. */
  readonly text: string;
  /** When the entry expires, in milliseconds since 1970. An expired entry counts as absent. */
  readonly expires: number;
}

/** Stores sessions as text by key. Keys are 64 hexadecimal digits. A method rejects if the store fails. */
export interface SessionStore {
  /** Whether the sessions are in this process's memory, so that workers would not share them. */
  readonly isInMemory?: boolean;
  /** Returns the text under a key, or `undefined` if there is none or it has expired. */
  read(key: string): Promise<string | undefined>;
  /**
   * Atomically puts `next` in place if the key holds `expected`, and tells whether it did.
   * On either side, `undefined` stands for no entry.
   */
  swap(key: string, expected: string | undefined, next: StoreEntry | undefined): Promise<boolean>;
  /** Releases the store's resources when the app closes. */
  close?(): unknown;
}

export function unavailable(reason: string, cause?: unknown): ForecourtError {
  const message = `The session store failed: ${reason}. Check the store that resources.session names.`;
  return new ForecourtError('SESSION_UNAVAILABLE', message, { status: 503, cause });
}

/** Wraps a store so that every failure or timeout throws a 503. A store that cannot hang needs no timeout. */
export function guarded(store: SessionStore, timeout: number | undefined): SessionStore {
  async function call<Result>(ask: () => Promise<Result>): Promise<Result> {
    try {
      return await (timeout === undefined ? ask() : withTimeout(ask(), timeout));
    } catch (cause) {
      throw unavailable(cause instanceof Error ? cause.message : String(cause), cause);
    }
  }
  return {
    isInMemory: store.isInMemory,
    read: (key) => call(() => store.read(key)),
    swap: (key, expected, next) => call(() => store.swap(key, expected, next)),
    close: () => store.close?.(),
  };
}
