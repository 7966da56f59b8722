import { createHash, randomBytes } from 'node:crypto';
import type { Kysely } from 'kysely';
import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { tableName, type TokenTables } from './table.js';
import { throttle, type ThrottleSettings } from './throttle.js';

/** Options of `tokens.issue()`. */
export interface IssueOptions {
  /** The user whom the token is for. A new password ends that user's tokens. */
  readonly userId?: string | number;
  /** Text to keep with the token, such as an address to confirm. Up to 10,000 characters. */
  readonly data?: string;
  /** Seconds until the token expires. 3600 by default, and a year at most. */
  readonly ttl?: number;
}

/** What a valid token was issued with. */
export interface TokenDetails {
  /** The user's id, as text. */
  readonly userId: string | undefined;
  /** The text that was kept with the token. */
  readonly data: string | undefined;
}

const maxTtl = 366 * 86_400;

/** A token has 256 random bits, so a fast hash with no salt is enough. */
const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex');

function expect(isValid: boolean, message: string): void {
  if (!isValid) throw new ForecourtError('ARGUMENT_INVALID', message);
}

const isText = (value: unknown, max: number): boolean =>
  typeof value === 'string' && value.length <= max && !value.includes('\0');

function userKey(userId: string | number): string {
  const isId = Number.isSafeInteger(userId) || (userId !== '' && isText(userId, 191));
  expect(isId, "A token's userId is not an id. Give a whole number, or text of 1 to 191 characters.");
  return String(userId);
}

/** The `tokens` service: secrets for links in mail, which expire, work once and are stored only as hashes. */
export class Tokens {
  readonly #db: Kysely<TokenTables>;
  readonly #limits: ThrottleSettings;

  /** @internal */
  constructor(db: Kysely<TokenTables>, limits: ThrottleSettings) {
    this.#db = db;
    this.#limits = limits;
  }

  /** Returns a new token for one purpose, such as `reset`. It needs no escaping in a URL. Earlier tokens stay valid. */
  async issue(purpose: string, { userId, data, ttl = 3600 }: IssueOptions = {}): Promise<string> {
    const isName = typeof purpose === 'string' && /^[\w:.-]{1,64}$/.test(purpose);
    expect(isName, `"${purpose}" cannot be a token's purpose. Use up to 64 letters, digits and dashes, as in "reset".`);
    const isTerm = typeof ttl === 'number' && ttl > 0 && ttl <= maxTtl;
    expect(isTerm, `A token cannot have a ttl of ${ttl}. Give a number of seconds, above 0 and up to a year.`);
    expect(data === undefined || isText(data, 10_000), "A token's data must be text of up to 10,000 characters.");

    // Hex, as mail programs leave a final "-" or "_" out of a link.
    const token = randomBytes(32).toString('hex');
    const row = {
      hash: hashOf(token),
      purpose,
      user_id: userId === undefined ? null : userKey(userId),
      data: data ?? null,
      expires_at: Date.now() + Math.ceil(ttl * 1000),
    };
    await this.#db.deleteFrom(tableName).where('expires_at', '<=', Date.now()).execute();
    await this.#db.insertInto(tableName).values(row).execute();
    return token;
  }

  /** Checks a token without using it up, as for a GET. Returns `undefined` unless it is valid for this purpose. */
  async find(purpose: string, token: string): Promise<TokenDetails | undefined> {
    if (typeof token !== 'string') return undefined;
    const row = await this.#db
      .selectFrom(tableName)
      .select(['purpose', 'user_id', 'data'])
      .where('hash', '=', hashOf(token))
      .where('expires_at', '>', Date.now())
      .executeTakeFirst();
    // Compared here, as MySQL would ignore case.
    return row && row.purpose === purpose
      ? { userId: row.user_id ?? undefined, data: row.data ?? undefined }
      : undefined;
  }

  /** Uses a token up, and returns what `find` would. Of several overlapping calls, only one gets the details. */
  async use(purpose: string, token: string): Promise<TokenDetails | undefined> {
    const details = await this.find(purpose, token);
    if (!details) return undefined;
    const result = await this.#db.deleteFrom(tableName).where('hash', '=', hashOf(token)).executeTakeFirstOrThrow();
    return result.numDeletedRows > 0 ? details : undefined;
  }

  /** Ends all of a user's tokens. `auth.setPassword()` calls it. */
  async revokeAll(userId: string | number): Promise<void> {
    await this.#db.deleteFrom(tableName).where('user_id', '=', userKey(userId)).execute();
  }

  /**
   * Limits how many links are mailed to one address and for one client, and throws a 429 past a limit. Call it before
   * you look the address up, so that the limit does not tell which addresses have an account.
   */
  throttle(exchange: Exchange, recipient: string): Promise<void> {
    return throttle(exchange, recipient, this.#limits);
  }
}
