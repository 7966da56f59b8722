import { ForecourtError } from '../../../kernel/index.js';
import { withTimeout } from '../../kit/index.js';

export interface StoreEntry {
  readonly text: string;
  /** In milliseconds since 1970. From then on the entry counts as absent. */
  readonly expires: number;
}

/** Keeps text by key. Keys are 64 hexadecimal digits. A store that cannot answer rejects. */
export interface SessionStore {
  read(key: string): Promise<string | undefined>;
  /**
   * Atomically puts `next` in place if the key holds `expected`, and tells whether it did.
   * On either side, `undefined` stands for no entry.
   */
  swap(key: string, expected: string | undefined, next: StoreEntry | undefined): Promise<boolean>;
  close?(): unknown;
}

export function unavailable(reason: string, cause?: unknown): ForecourtError {
  const message = `The session store failed: ${reason}. Check the store that resources.session names.`;
  return new ForecourtError('SESSION_UNAVAILABLE', message, { status: 503, cause });
}

/** The same store, on which every failure and every long silence is a 503. */
export function guarded(store: SessionStore, timeout: number): SessionStore {
  async function call<Result>(ask: () => Promise<Result>): Promise<Result> {
    try {
      return await withTimeout(ask(), timeout);
    } catch (cause) {
      throw unavailable(cause instanceof Error ? cause.message : String(cause), cause);
    }
  }
  return {
    read: (key) => call(() => store.read(key)),
    swap: (key, expected, next) => call(() => store.swap(key, expected, next)),
    close: () => store.close?.(),
  };
}
