import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { type Identity, identityOf, type IdentitySettings } from './identity.js';
import { hashPassword, meetsCost, isSupportedHash, verifyPassword } from './passwords.js';
import { type Row, textOf, type Users } from './users.js';

/** The `authAdapter` service, which checks a user's name and password. */
export interface AuthAdapter {
  /**
   * Returns the user's identity, or `undefined` if the name or password is wrong. Throws if it cannot check.
   * `auth.login()` also passes the request's exchange.
   */
  authenticate(attempt: { identity: string; credential: string }, exchange?: Exchange): Promise<Identity | undefined>;
  /**
   * Stores a new password for `auth.setPassword()`, and changes the identity's version so that the user's sessions end.
   * Returns the new identity, or `undefined` if there is no such user.
   */
  setPassword?(userId: string | number, password: string): Promise<Identity | undefined>;
}

/** Checks a password against a hash from an older scheme, such as salted MD5. */
export type LegacyPassword = (attempt: { credential: string; hash: string; row: Row }) => boolean | Promise<boolean>;

interface Settings extends IdentitySettings {
  cost: number;
  legacyPassword?: LegacyPassword;
  onRehashFailure: (error: Error, exchange: Exchange | undefined) => void;
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && !/[\0\p{Surrogate}]/u.test(value);
}

export function tableAdapter(users: Users, settings: Settings): AuthAdapter {
  const { credentialColumn, versionColumn, cost, legacyPassword, onRehashFailure } = settings;

  async function matches(credential: string, hash: string, row: Row | undefined): Promise<boolean> {
    if (!row || hash === '') return false;
    if (isSupportedHash(hash)) return verifyPassword(credential, hash);
    return (await legacyPassword?.({ credential, hash, row })) === true;
  }

  async function setPassword(userId: string | number, password: string, column: string): Promise<Identity | undefined> {
    if (!isText(password))
      throw new ForecourtError('ARGUMENT_INVALID', 'A password is text that is not empty and has no NUL character.');
    const row = await users.setHash(userId, await hashPassword(password, cost), column);
    return row && identityOf(row, settings);
  }

  return {
    ...(versionColumn && { setPassword: (userId, password) => setPassword(userId, password, versionColumn) }),
    async authenticate({ identity, credential }, exchange) {
      if (!isText(identity) || !isText(credential)) return undefined;
      const row = await users.find(identity);
      const hash = textOf(row?.[credentialColumn]);
      // Every attempt computes one current hash, so that its duration does not reveal whether the user exists.
      const [newHash, isMatch] = await Promise.all([
        meetsCost(hash, cost) ? undefined : hashPassword(credential, cost),
        matches(credential, hash, row),
      ]);
      if (!row || !isMatch) return undefined;
      // bcrypt reads only 72 bytes, so rehashing a longer password could store a typing mistake.
      const canRehash = !hash.startsWith('$2') || Buffer.byteLength(credential) < 72;
      if (newHash && canRehash)
        await users.replaceHash(row, newHash).catch((error: Error) => onRehashFailure(error, exchange));
      return identityOf(row, settings);
    },
  };
}
