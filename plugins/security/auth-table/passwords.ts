import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** log2 of scrypt's N. With r = 8 and p = 3 a hash takes 32 MiB. */
export const defaultCost = 15;
export const maxCost = 19;

const scryptHash = /^\$scrypt\$ln=([1-9]\d?),r=([1-8]),p=([1-9])\$([A-Za-z0-9+/]{22})\$([A-Za-z0-9+/]{43})$/;
const bcryptHash = /^\$2[aby]\$(0[4-9]|1\d)\$[./A-Za-z0-9]{53}$/;

// scrypt shares the process's thread pool with file access, so a burst of logins must leave a thread for sessions.
let freeThreads = Math.max(1, (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 1);
const waiting: (() => void)[] = [];

async function deriveKey(password: string, salt: Buffer, cost: number, r: number, p: number): Promise<Buffer> {
  if (freeThreads > 0) freeThreads--;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await new Promise((resolve, reject) => {
      const options = { N: 2 ** cost, r, p, maxmem: 2 ** 30 };
      scrypt(password, salt, 32, options, (error, key) => (error ? reject(error) : resolve(key)));
    });
  } finally {
    const next = waiting.shift();
    if (next) next();
    else freeThreads++;
  }
}

/** Hashes a password with scrypt. At the default cost the hash has 88 characters: `$scrypt$ln=15,r=8,p=3$salt$key`. */
export async function hashPassword(password: string, cost: number = defaultCost): Promise<string> {
  const salt = randomBytes(16);
  const parts = [salt, await deriveKey(password, salt, cost, 8, 3)].map((it) =>
    it.toString('base64').replace(/=/g, ''),
  );
  return `$scrypt$ln=${cost},r=8,p=3$${parts.join('$')}`;
}

/**
 * Checks a password against a hash from `hashPassword` or PHP's bcrypt. Other hashes and empty passwords never match.
 */
export async function verifyPassword(password: string, hash: string): Promise<boolean> {
  // scrypt pads a password with NULs, and bcrypt ends it with one, so they would let other text match.
  if (typeof password !== 'string' || password === '' || password.includes('\0')) return false;
  if (bcryptHash.test(hash)) return (await import('bcryptjs')).compare(password, hash);
  const [, cost, r, p, salt, key] = scryptHash.exec(hash) ?? [];
  if (!salt || !key || Number(cost) > maxCost || Number(cost) >= 16 * Number(r)) return false;
  const derived = await deriveKey(password, Buffer.from(salt, 'base64'), Number(cost), Number(r), Number(p));
  return timingSafeEqual(derived, Buffer.from(key, 'base64'));
}

export function isSupportedHash(hash: string): boolean {
  return scryptHash.test(hash) || bcryptHash.test(hash);
}

export function meetsCost(hash: string, cost: number): boolean {
  const stored = Number(scryptHash.exec(hash)?.[1]);
  return stored >= cost && stored <= maxCost;
}
