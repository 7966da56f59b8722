import { createHash, randomBytes } from 'node:crypto';
import type { Kysely } from 'kysely';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import type { Identity } from '../auth-table/index.js';

/** What is known of a token. Its secret text is not stored. */
export interface ApiToken {
  /** The id by which the token is listed and revoked. It is not secret. */
  readonly id: string;
  /** The `id` of the user that the token acts for, as text. */
  readonly userId: string;
  /** What the token is for. */
  readonly name: string;
  /** The scopes that `@requireScopes()` looks for. */
  readonly scopes: readonly string[];
  /** When the token was made. */
  readonly createdAt: Date;
  /** When the token stops working, or `null` for never. */
  readonly expiresAt: Date | null;
}

/** Options of `apiTokens.create()`. */
export interface NewTokenOptions {
  /** What the token is for, in up to 100 characters. */
  readonly name?: string;
  /** Up to 30 scopes. None by default. */
  readonly scopes?: readonly string[];
  /** Seconds until the token expires, or `null` for never. The plugin's `ttl` by default. */
  readonly ttl?: number | null;
}

/** A valid token, and its user's current identity. */
export interface VerifiedToken {
  /** The token. */
  readonly token: ApiToken;
  /** The user, as just read. */
  readonly identity: Identity;
}

interface Row {
  id: string;
  hash: string;
  user_id: string;
  user_name: string;
  name: string;
  scopes: string;
  /** Milliseconds since 1970. Some drivers return a BIGINT as text. */
  created_at: number | string;
  expires_at: number | string | null;
}

export const maxTtl = 100 * 365 * 86_400;

/** Scopes go into the WWW-Authenticate header, so they have no spaces, quotes or commas. */
export const isScope = (scope: unknown): boolean => typeof scope === 'string' && /^[\w.:/-]{1,64}$/.test(scope);

/** A token has 256 random bits, so a fast hash is as safe as a slow one. */
const hashOf = (secret: string): string => createHash('sha256').update(secret).digest('hex');
const invalid = (message: string): ForecourtError =>
  new ForecourtError('ARGUMENT_INVALID', message, { status: 400, badInput: true });

function userKey(userId: unknown): string {
  const key = ['string', 'number', 'bigint'].includes(typeof userId) ? String(userId) : '';
  if (/^\P{Cc}{1,191}$/u.test(key)) return key;
  throw new ForecourtError('ARGUMENT_INVALID', "A user's id is a number or up to 191 characters. Give identity.id.");
}

function checkOptions({ name, scopes, ttl }: Required<NewTokenOptions>): void {
  if (typeof name !== 'string' || !/^\P{Cc}{0,100}$/u.test(name))
    throw invalid("A token's name is one line of up to 100 characters. Shorten it.");
  if (!Array.isArray(scopes) || scopes.length > 30 || !scopes.every(isScope))
    throw invalid(`${JSON.stringify(scopes)} is not a list of up to 30 scopes. Write each as in "boats:read".`);
  if (ttl !== null && !(Number.isInteger(ttl) && ttl > 0 && ttl <= maxTtl))
    throw invalid(`A token cannot expire in ${String(ttl)} seconds. Give a whole number, up to 100 years.`);
}

function tokenOf(row: Row): ApiToken {
  return {
    id: row.id,
    userId: row.user_id,
    name: row.name,
    scopes: row.scopes.split(' ').filter(Boolean),
    createdAt: new Date(Number(row.created_at)),
    expiresAt: row.expires_at === null ? null : new Date(Number(row.expires_at)),
  };
}

/** The `apiTokens` service, which makes, lists and revokes bearer tokens. */
export class ApiTokens {
  readonly #services: Services;
  readonly #table: string;
  readonly #defaultTtl: number;

  /** @internal */
  constructor(services: Services, { table, ttl }: { table: string; ttl: number }) {
    this.#services = services;
    this.#table = table;
    this.#defaultTtl = ttl;
  }

  get #db(): Kysely<Record<string, Row>> {
    return this.#services.db as unknown as Kysely<Record<string, Row>>;
  }

  /** Makes a token for a user. `secret` is the text that the client sends, and cannot be read again. */
  async create(
    userId: string | number,
    options: NewTokenOptions = {},
  ): Promise<ApiToken & { readonly secret: string }> {
    const { name = '', scopes = [], ttl = this.#defaultTtl } = options;
    checkOptions({ name, scopes, ttl });
    const id = userKey(userId);
    const refresher = this.#services['forecourt:identityRefresher'];
    const identity = await refresher.refresh({ identity: { id } });
    if (!identity)
      throw new ForecourtError(
        'USER_UNKNOWN',
        `No user who may log in has the id ${JSON.stringify(id)}. Correct the id.`,
      );

    const secret = `fct_${randomBytes(32).toString('hex')}`;
    const now = Date.now();
    const row: Row = {
      id: randomBytes(8).toString('hex'),
      hash: hashOf(secret),
      // The id as the user's row spells it, which is what `revokeAll` will be given.
      user_id: userKey(identity.id ?? id),
      user_name: JSON.stringify((refresher.nameField && identity[refresher.nameField]) ?? null),
      name,
      scopes: [...new Set(scopes)].join(' '),
      created_at: now,
      expires_at: ttl === null ? null : now + ttl * 1000,
    };
    await this.#db.insertInto(this.#table).values(row).execute();
    return { ...tokenOf(row), secret };
  }

  /** Returns a user's tokens, oldest first, including those that have expired. */
  async list(userId: string | number): Promise<ApiToken[]> {
    const query = this.#db.selectFrom(this.#table).selectAll().where('user_id', '=', userKey(userId));
    return (await query.orderBy('created_at').orderBy('id').execute()).map(tokenOf);
  }

  /** Revokes one of a user's tokens. Returns `false` if that user has no token with this id. */
  async revoke(userId: string | number, id: string): Promise<boolean> {
    const query = this.#db.deleteFrom(this.#table).where('user_id', '=', userKey(userId));
    if (typeof id !== 'string' || !/^[\da-f]{16}$/.test(id)) return false;
    return (await query.where('id', '=', id).executeTakeFirstOrThrow()).numDeletedRows > 0;
  }

  /** Revokes all of a user's tokens, and returns how many there were. */
  async revokeAll(userId: string | number): Promise<number> {
    const query = this.#db.deleteFrom(this.#table).where('user_id', '=', userKey(userId));
    return Number((await query.executeTakeFirstOrThrow()).numDeletedRows);
  }

  /** Looks up a secret. Returns `undefined` if it is unknown, revoked or expired, or if its user may not log in. */
  async verify(secret: string): Promise<VerifiedToken | undefined> {
    if (!/^fct_[\da-f]{64}$/.test(secret)) return undefined;
    const row = await this.#db
      .selectFrom(this.#table)
      .selectAll()
      .where('hash', '=', hashOf(secret))
      .executeTakeFirst();
    if (!row || (row.expires_at !== null && Number(row.expires_at) <= Date.now())) return undefined;

    const refresher = this.#services['forecourt:identityRefresher'];
    // A database can give a deleted user's id to a new one, so the name has to match too.
    const name = refresher.nameField && { [refresher.nameField]: JSON.parse(row.user_name) as unknown };
    const identity = await refresher.refresh({ identity: { ...name, id: row.user_id } });
    return identity && { token: tokenOf(row), identity };
  }
}
