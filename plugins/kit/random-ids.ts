import { randomBytes } from 'node:crypto';

/** Returns a function that makes random 128-bit ids in hex. It draws random bytes in bulk, which is much faster. */
export function randomIdGenerator(): () => string {
  let pool = '';
  return () => {
    pool ||= randomBytes(16 * 256).toString('hex');
    const id = pool.slice(0, 32);
    pool = pool.slice(32);
    return id;
  };
}
