// Values as JSON, as PHP source and as `print_r` shows them.
import { type Entry, entriesOf, isList } from '../arrays.js';
import { hasStrayBytes } from '../bytes.js';
import { floatText } from '../numbers.js';
import { type Functions, int, requireSupport } from '../parameters.js';
import { plain, toBool, toStr, typeOf } from '../values.js';

const [forceObject, plainSlashes, pretty, plainUnicode] = [16, 64, 128, 256];
/** The flag that has each character written as its number. */
const hexFlags: Record<string, number> = { '<': 1, '>': 1, '&': 2, "'": 4, '"': 8 };

/** An array's entries. The limit also stops at an array that holds itself. */
function entriesAt(depth: number, value: unknown): Entry[] {
  requireSupport(depth < 100, 'arrays that nest more than 100 deep');
  return entriesOf(value);
}

function jsonString(source: string, flags: number): string | undefined {
  if (hasStrayBytes(source)) return undefined;
  const escaped = source.replace(/[^ -\x7f]|["\\/<>&']/g, (it) => {
    const hex = it.charCodeAt(0).toString(16).padStart(4, '0');
    if (flags & (hexFlags[it] ?? 0)) return `\\u${hex.toUpperCase()}`;
    if (it === '/') return flags & plainSlashes ? it : '\\/';
    if (it < '\x7f') return JSON.stringify(it).slice(1, -1);
    return flags & plainUnicode && it !== '\u2028' && it !== '\u2029' ? it : `\\u${hex}`;
  });
  return `"${escaped}"`;
}

/** Returns `undefined` for what JSON cannot hold. */
function json(given: unknown, flags: number, depth: number): string | undefined {
  const [value, type] = [plain(given), typeOf(given)];
  if (type === 'string') return jsonString(value as string, flags);
  if (type === 'float')
    return Number.isFinite(Number(value)) ? floatText(Number(value), true).toLowerCase() : undefined;
  if (type !== 'array' && type !== 'object') return String(value);
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === 'function' && depth < 100) return json(toJSON.call(value), flags, depth + 1);

  const entries = entriesAt(depth, value);
  const asList = type === 'array' && isList(entries) && !(flags & forceObject);
  const items = entries.map(([key, item]) => [jsonString(String(key), flags), json(item, flags, depth + 1)]);
  if (items.flat().includes(undefined)) return undefined;
  const isPretty = flags & pretty && items.length > 0;
  const [inner, outer] = [depth + 1, depth].map((it) => (isPretty ? `\n${'    '.repeat(it)}` : ''));
  const body = items.map(([key, item]) => `${inner}${asList ? '' : `${key}:${isPretty ? ' ' : ''}`}${item}`).join(',');
  return asList ? `[${body}${outer}]` : `{${body}${outer}}`;
}

function source(given: unknown, depth: number): string {
  const [value, type] = [plain(given), typeOf(given)];
  requireSupport(type !== 'object', 'var_export of an object');
  if (type === 'string') return `'${(value as string).replace(/['\\]/g, '\\$&').replaceAll('\0', `' . "\\0" . '`)}'`;
  if (type === 'float') return floatText(Number(value), true).replace(/^-?\d+$/, '$&.0');
  if (value === -(2n ** 63n)) return '-9223372036854775807-1';
  if (type !== 'array') return value === null ? 'NULL' : (value as number | boolean).toString();
  const indent = '  '.repeat(depth);
  const lines = entriesAt(depth, value).map(
    ([key, item]) => `${indent}  ${source(key, 0)} => ${source(item, depth + 1)},\n`,
  );
  return `${depth > 0 ? `\n${indent}` : ''}array (\n${lines.join('')}${indent})`;
}

function readable(value: unknown, depth: number): string {
  requireSupport(typeOf(value) !== 'object', 'print_r of an object');
  if (typeOf(value) !== 'array') return toStr(value);
  const indent = ' '.repeat(8 * depth);
  const lines = entriesAt(depth, value).map(([key, item]) => `${indent}    [${key}] => ${readable(item, depth + 1)}\n`);
  return `Array\n${indent}(\n${lines.join('')}${indent})\n`;
}

export const exportFunctions: Functions = {
  json_encode: (value, flags = 0) => json(value, int(flags), 0) ?? false,
  var_export(value, returns) {
    requireSupport(toBool(returns), 'printing in place of returning');
    return source(value, 0);
  },
  print_r(value, returns) {
    requireSupport(toBool(returns), 'printing in place of returning');
    return readable(value, 0);
  },
};
