import { withColumnText } from '../../../views/index.js';
import { readBoolean, readJson } from './portable-values.js';
import { type ColumnKind, numbersIn } from './schema/table.js';

/** Converts one value that is not null. SQLite lets a column hold anything, and what does not fit its type stays. */
export type Reader = (value: unknown) => unknown;

/** The first match decides. From `int` on, these follow SQLite's own rules for a column's affinity. */
const kinds: [RegExp, ColumnKind][] = [
  [/^(bool(ean)?|bit|(bit|tinyint)\s*\(\s*1\s*\))$/i, 'boolean'],
  [/^(decimal|numeric)/i, 'decimal'],
  [/^(datetime|timestamp)/i, 'datetime'],
  [/^date$/i, 'date'],
  [/^time\b/i, 'time'],
  [/^json/i, 'json'],
  [/int/i, 'integer'],
  [/char|^uuid$/i, 'string'],
  [/text|clob/i, 'text'],
  [/blob|binary|^bytea$/i, 'binary'],
  [/real|floa|doub/i, 'float'],
];

/** Returns what a column holds, by its declared type. */
export const kindOf = (type: string): ColumnKind => kinds.find(([pattern]) => pattern.test(type))?.[1] ?? 'other';

const decimal = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i;

/** Writes a decimal with `scale` places, and rounds half away from zero, as the other databases do. */
function readDecimal(value: unknown, scale: number | undefined): unknown {
  if (value instanceof Uint8Array) return value;
  // Arithmetic in SQL leaves noise after a float's 15th digit.
  const text = String(typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(15)) : value);
  const [, sign, whole, fraction = '', exponent = '0'] = decimal.exec(text) ?? [];
  if (whole === undefined) return text;
  const places = fraction.length - Number(exponent);
  const wanted = scale ?? Math.max(places, 0);
  const digits = BigInt(whole + fraction);
  const factor = 10n ** BigInt(Math.abs(wanted - places));
  const scaled = wanted >= places ? digits * factor : (digits + factor / 2n) / factor;
  const padded = String(scaled).padStart(wanted + 1, '0');
  const unsigned = wanted === 0 ? padded : `${padded.slice(0, -wanted)}.${padded.slice(-wanted)}`;
  return sign === '-' && scaled !== 0n ? `-${unsigned}` : unsigned;
}

const timestamp = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?)?$/;

function readTimestamp(value: unknown, isInstant: boolean): unknown {
  const match = typeof value === 'string' && timestamp.exec(value);
  if (!match) return value;
  const [text, day, time = '00:00', zone = 'Z'] = match;
  const date = new Date(`${day}T${time}${zone}`);
  // An invalid date keeps its text, so that it can be written back.
  return isInstant && !Number.isNaN(date.getTime()) ? date : withColumnText(date, text);
}

/** A `Date` parameter is stored with its time. */
const readDay: Reader = (value) => (typeof value === 'string' && timestamp.test(value) ? value.slice(0, 10) : value);

function readJsonIfValid(value: unknown): unknown {
  try {
    return typeof value === 'string' ? readJson(value) : value;
  } catch {
    return value;
  }
}

const readBytes: Reader = (value) =>
  value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : value;

/** Returns the reader for a declared type, if its values need one. An expression has no type. */
export function readerOf(type: string): Reader | undefined {
  switch (kindOf(type)) {
    case 'boolean':
      return readBoolean;
    case 'decimal': {
      const [precision, scale = precision === undefined ? undefined : 0] = numbersIn(type);
      return (value) => readDecimal(value, scale);
    }
    case 'datetime': {
      const isInstant = /^timestamptz|with time zone/i.test(type);
      return (value) => readTimestamp(value, isInstant);
    }
    case 'date':
      return readDay;
    case 'json':
      return readJsonIfValid;
    case 'binary':
    case 'other':
      return readBytes;
    default:
      return undefined;
  }
}
