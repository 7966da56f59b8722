import { byOption, type JsonPath } from './ignore-rules.js';
import { checkDepth, createPart, type Part } from './part.js';

const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
/** Marks an integer that is kept as text, because a double would round it. */
const longInteger = '\0integer:';

/** Parses JSON. Returns `undefined` if the text is not JSON. */
export function parseJson(text: string): unknown {
  const keepDigits = (token: string): string =>
    /^-?[1-9]\d{15,}$/.test(token) ? JSON.stringify(longInteger + token) : token;
  try {
    // Checked first, as the pattern takes quadratic time over a string that never ends.
    JSON.parse(text);
    return JSON.parse(text.replace(stringOrNumber, keepDigits));
  } catch {
    return undefined;
  }
}

const print = (value: unknown): string => JSON.stringify(value).replace(/"\\u0000integer:(-?\d+)"/g, '$1');
const stepTo = (key: string): string => (/^[\w-]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);

/** Turns a JSON value into parts. `ignored` holds the rest of each ignored path that leads here. */
export function jsonTree(value: unknown, ignored: readonly JsonPath[], path = '$', depth = 0): Part {
  checkDepth(depth);
  const ignoredAs = ignored.some(({ length }) => length === 0) ? byOption : undefined;
  const common = { ignoredAs, place: () => path, source: () => print(value) };
  const child = (item: unknown, key: string, step: string): Part => {
    const below = ignored.filter((it) => it.length > 0 && (it[0] ?? key) === key).map((it) => it.slice(1));
    return jsonTree(item, below, path + step, depth + 1);
  };
  if (Array.isArray(value))
    return createPart({ ...common, name: 'array', items: value.map((item, at) => child(item, `${at}`, `[${at}]`)) });
  if (typeof value === 'object' && value !== null) {
    const members = new Map(Object.entries(value).map(([key, item]) => [key, child(item, key, stepTo(key))]));
    return createPart({ ...common, name: 'object', members });
  }
  const text = print(value);
  if (text.startsWith('"')) return createPart({ ...common, name: 'string', value: value as string });
  return createPart({ ...common, name: /\d/.test(text) ? 'number' : typeof value, value: text });
}

/** Turns text into a part for each line. */
export function textTree(text: string): Part {
  const items = text
    .split('\n')
    .map((value, at) => createPart({ name: '#line', value, place: () => `line ${at + 1}`, source: () => value }));
  return createPart({ name: '#lines', items, place: () => 'body', source: () => text });
}
