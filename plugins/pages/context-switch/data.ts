import { ForecourtError } from '../../../kernel/index.js';

export type Data = null | boolean | number | string | Data[] | { [key: string]: Data };

const maxDepth = 200;

function unserialisable(path: string, fault: string): ForecourtError {
  const message = `The variable ${path} ${fault}. Give it a toJSON(), or leave it out with "expose".`;
  return new ForecourtError('CONTEXT_VALUE', message);
}

/** What JSON would make of a value, except that bigints, maps, sets and bytes survive. */
export function toData(given: unknown, path: string, above: readonly unknown[] = []): Data | undefined {
  if (given instanceof Uint8Array) return Buffer.from(given).toString('base64');
  const { toJSON } = (given ?? {}) as { toJSON?: unknown };
  const value: unknown = typeof toJSON === 'function' ? toJSON.call(given) : given;
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (typeof value !== 'object') return undefined;

  if (above.includes(given)) throw unserialisable(path, 'leads back to an object that holds it');
  if (above.length > maxDepth) throw unserialisable(path, `is nested more than ${maxDepth} levels deep`);
  if (value instanceof Promise) throw unserialisable(path, 'is a promise that nobody awaited');
  const chain = [...above, given];
  if (Array.isArray(value) || value instanceof Set) {
    return Array.from(value as Iterable<unknown>, (item, at) => toData(item, `${path}[${at}]`, chain) ?? null);
  }
  const data = Object.create(null) as Record<string, Data>;
  for (const [key, item] of value instanceof Map ? (value as Map<unknown, unknown>) : Object.entries(value)) {
    const converted = toData(item, `${path}.${String(key)}`, chain);
    if (converted !== undefined) data[String(key)] = converted;
  }
  return data;
}

/** As in a template, a variable may be a promise. */
export async function variablesToData(variables: Readonly<Record<string, unknown>>): Promise<Record<string, Data>> {
  const values = await Promise.all(Object.values(variables));
  const data = Object.create(null) as Record<string, Data>;
  for (const [at, name] of Object.keys(variables).entries()) {
    const converted = toData(values[at], name);
    if (converted !== undefined) data[name] = converted;
  }
  return data;
}
