import { isPlainObject } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';

type Path = readonly (string | number)[];

const plainData = 'Store text, finite numbers, booleans, null, dates, arrays or plain objects.';

/** Describes a value that a session cannot store, and says what to store instead. */
function describeUnsupported(value: unknown): string {
  if (value === undefined) return 'undefined. Store null, or call delete().';
  if (typeof value === 'number') return `${value}. Store a finite number, or null.`;
  if (typeof value === 'bigint') return 'a bigint. Store String(value), and read it with BigInt().';
  if (typeof value !== 'object') return `a ${typeof value}. ${plainData}`;
  if (value instanceof Date && Number.isNaN(value.getTime())) return 'an invalid Date. Store a valid one, or null.';
  if (value instanceof Map) return 'a Map. Store [...map], and read it with new Map().';
  if (value instanceof Set) return 'a Set. Store [...set], and read it with new Set().';
  if (value instanceof Uint8Array) return "binary data. Store Buffer.from(value).toString('base64').";
  if (value instanceof Promise) return 'a Promise. Await it first.';
  const name = value?.constructor?.name ?? 'a class';
  return `an instance of ${name}. Store its fields in a plain object, or its text, and rebuild it after reading.`;
}

/** Returns the path of each date in a value. Throws for anything that would be read back as something else. */
function findDates(value: unknown, label: string, path: Path, parents: readonly unknown[]): Path[] {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return [];
  if (value instanceof Date && value.constructor === Date && !Number.isNaN(value.getTime())) return [path];
  const invalid = (fault: string): ForecourtError =>
    new ForecourtError('SESSION_INVALID', `${[label, ...path].join('.')} is ${fault}`);
  if (parents.includes(value)) throw invalid('circular. Remove the reference to its parent.');
  const isList = Array.isArray(value);
  if (!isList && !isPlainObject(value)) throw invalid(describeUnsupported(value));
  // A property that is undefined reads the same once JSON has dropped it.
  const entries = isList ? [...value.entries()] : Object.entries(value).filter(([, item]) => item !== undefined);
  return entries.flatMap(([key, item]) => findDates(item, label, [...path, key], [...parents, value]));
}

/**
 * Returns a value as JSON. If it has dates, their paths follow on a second line, which no JSON from here has, so
 * text that looks like a date stays text. `label` names the value in errors.
 */
export function serialize(value: unknown, label: string): string {
  const dates = findDates(value, label, [], []);
  return JSON.stringify(value) + (dates.length > 0 ? `\n${JSON.stringify(dates)}` : '');
}

function reviveDate(value: unknown, [key, ...rest]: Path): unknown {
  if (key === undefined) return new Date(value as string);
  const parent = value as Record<string, unknown>;
  parent[key] = reviveDate(parent[key], rest);
  return parent;
}

/** Reads what `serialize` wrote. */
export function deserialize(text: string): unknown {
  if (!text.includes('\n')) return JSON.parse(text);
  const [json = '', dates = '[]'] = text.split('\n');
  return (JSON.parse(dates) as Path[]).reduce(reviveDate, JSON.parse(json));
}
