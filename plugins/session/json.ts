import { isPlain } from '../../helpers/arguments.js';
import { ForecourtError } from '../../kernel/index.js';

function check(value: unknown, where: string, parents: readonly unknown[]): void {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return;
  const refuse = (found: string): never => {
    const message = `${where} is ${found}. A session keeps only text, finite numbers, booleans, null, arrays and plain objects.`;
    throw new ForecourtError('SESSION_INVALID', message);
  };
  if (typeof value !== 'object') {
    return refuse(typeof value === 'number' || value === undefined ? String(value) : `a ${typeof value}`);
  }
  if (parents.includes(value)) refuse('circular');
  const isList = Array.isArray(value);
  if (!isList && !isPlain(value)) refuse(`an instance of ${value.constructor?.name ?? 'a class'}`);
  for (const [key, item] of isList ? value.entries() : Object.entries(value)) {
    // A property that is undefined reads the same once JSON has dropped it.
    if (isList || item !== undefined) check(item, `${where}.${key}`, [...parents, value]);
  }
}

/** Refuses whatever would come back from JSON as something else. */
export function toJson(value: unknown, key: string): string {
  check(value, `The session value ${key}`, []);
  return JSON.stringify(value);
}
