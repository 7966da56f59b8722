import { randomBytes } from 'node:crypto';

/** Gives a source of 128-bit ids. They are drawn in bulk, as one call for each would cost more than routing does. */
export function randomIdGenerator(): () => string {
  let stock = '';
  return () => {
    stock ||= randomBytes(16 * 256).toString('hex');
    const id = stock.slice(0, 32);
    stock = stock.slice(32);
    return id;
  };
}
