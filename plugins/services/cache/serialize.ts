import { deserialize as fromBytes, serialize as toBytes } from 'node:v8';
import { isPlainObject } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';
import { columnTextOf, withColumnText } from '../../../views/index.js';

const maxDepth = 200;
const leaves: readonly unknown[] = [Date, RegExp, Buffer, Uint8Array];

function entriesOf(value: object): Iterable<[unknown, unknown]> | undefined {
  if (isPlainObject(value)) return Object.entries(value);
  if (value.constructor === Array || value.constructor === Set) return [...(value as unknown[])].entries();
  if (value.constructor === Map) return [...(value as Map<unknown, unknown>)].entries();
  return leaves.includes(value.constructor) ? [] : undefined;
}

/** Returns the dates that carry a column's text. Throws for anything that would be read back as something else. */
function findColumnDates(root: unknown, label: string): Map<Date, string> {
  const dates = new Map<Date, string>();
  const seen = new Set<object>();
  const path: unknown[] = [];
  const invalid = (fault: string): ForecourtError => {
    const place = path.length > 0 ? ` at ${path.slice(0, 10).join('.')}` : '';
    return new ForecourtError('CACHE_VALUE', `${label} has ${fault}${place}. Store its data in plain objects.`);
  };
  const visit = (value: unknown): void => {
    if (typeof value === 'function' || typeof value === 'symbol') throw invalid(`a ${typeof value}`);
    if (typeof value !== 'object' || value === null || seen.has(value)) return;
    if (path.length > maxDepth) throw invalid(`more than ${maxDepth} levels`);
    seen.add(value);
    const entries = entriesOf(value);
    if (!entries) throw invalid(`an instance of ${value.constructor?.name || 'a class'}`);
    const text = value instanceof Date ? columnTextOf(value) : undefined;
    if (text !== undefined) dates.set(value as Date, text);
    for (const [key, item] of entries) {
      path.push(key);
      visit(item);
      path.pop();
    }
  };
  visit(root);
  return dates;
}

/** Returns a value as bytes. `label` names the value in errors. */
export function serialize(value: unknown, label: string): Buffer {
  return toBytes([value, findColumnDates(value, label)]);
}

/** Returns a new copy of what `serialize` wrote. */
export function deserialize(bytes: Uint8Array): unknown {
  // Buffers in the result are views of the input, so each result gets its own.
  const [value, dates] = fromBytes(new Uint8Array(bytes)) as [unknown, Map<Date, string>];
  for (const [date, text] of dates) withColumnText(date, text);
  return value;
}
