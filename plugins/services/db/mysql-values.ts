import { isUtf8 } from 'node:buffer';
import type { FieldPacket } from 'mysql2';
import { isPlainObject } from '../../../helpers/index.js';
import { columnTextOf, withColumnText } from '../../../views/index.js';
import { isFromJsonColumn, readBoolean, readInteger, readJson } from './portable-values.js';
import type { Settings } from './settings.js';

type Row = Record<string, unknown>;

const type = { tiny: 1, timestamp: 7, bigint: 8, date: 10, datetime: 12, bit: 16, json: 245, decimal: 246 };
/** The characters of bytes 0x80 to 0x9F in MySQL's latin1, which is Windows-1252 with its five gaps filled. */
const windows1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Applies `convert` to each text in a value, the keys of objects included. */
function mapText(value: unknown, convert: (text: string) => string): unknown {
  if (typeof value === 'string') return convert(value);
  if (Array.isArray(value)) return value.map((item) => mapText(item, convert));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [convert(key), mapText(item, convert)]));
}

/** Text as its UTF-8 bytes, one character for each, which a latin1 connection sends unchanged. */
export const toUtf8Bytes = (text: string): string => Buffer.from(text).toString('latin1');

/** Reverses `toUtf8Bytes`. Bytes that are not UTF-8 were stored as real latin1. */
function fromUtf8Bytes(text: string): string {
  if (!/[\x80-\xff]/.test(text) || /[\u0100-\uffff]/.test(text)) return text;
  const bytes = Buffer.from(text, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : text.replace(/[\x80-\x9f]/g, (it) => windows1252[it.charCodeAt(0) - 0x80]!);
}

/** Converts a query parameter for mysql2. */
export function toMysql(value: unknown, { utf8InLatin1 }: Settings): unknown {
  if (value instanceof Date) return columnTextOf(value) ?? value;
  const plain = isFromJsonColumn(value) ? JSON.stringify(value) : value;
  return utf8InLatin1 ? mapText(plain, toUtf8Bytes) : plain;
}

function readDate(text: string, isInstant: boolean): Date {
  const date = new Date(text.length === 10 ? text : `${text.replace(' ', 'T')}Z`);
  // A zero date or 30 February becomes an invalid Date, which still writes back the text that was read.
  if (date.getUTCDate() !== Number(text.slice(8, 10))) return withColumnText(new Date(Number.NaN), text);
  return isInstant ? date : withColumnText(date, text);
}

/** A Buffer would count as true even when it holds 0. An expression such as max(flag) arrives as the digit. */
const readBit = (bytes: Buffer): number => (bytes.at(-1) ?? 0) & 1;

type Reader = (value: never) => unknown;

function driverReader({ columnType, columnLength }: FieldPacket, { timeZone }: Settings): Reader | undefined {
  if (columnType === type.bit && columnLength === 1) return readBit;
  if (timeZone === 'process' || ![type.date, type.datetime, type.timestamp].includes(columnType!)) return undefined;
  return (text) => readDate(text, columnType === type.timestamp && timeZone === 'UTC');
}

/** A sum of integers is a decimal of no table. A subquery hides the table, and there a sum's 22 extra digits tell. */
function isWholeSum({ columnType, decimals, schema, orgName, columnLength = 0 }: FieldPacket): boolean {
  return columnType === type.decimal && decimals === 0 && !schema && (!orgName || columnLength > 22);
}

function portableReader(field: FieldPacket, settings: Settings): Reader | undefined {
  const { columnType, columnLength, extendedFormat } = field as FieldPacket & { extendedFormat?: string };
  if (columnType === type.json || extendedFormat === 'json') return readJson;
  if (columnType === type.tiny && columnLength === 1) return readBoolean;
  if (columnType === type.bit && columnLength === 1) return (bytes) => readBit(bytes) === 1;
  if (columnType === type.bigint || isWholeSum(field)) return readInteger;
  return columnType === type.date ? undefined : driverReader(field, settings);
}

/** Returns a function that converts the values of a row with these columns. */
export function rowReader(fields: readonly FieldPacket[], settings: Settings): (row: Row) => Row {
  const { types, utf8InLatin1 } = settings;
  const readers = new Map<string, Reader>();
  for (const field of fields) {
    const name = utf8InLatin1 ? fromUtf8Bytes(field.name) : field.name;
    const read = (types === 'portable' ? portableReader : driverReader)(field, settings);
    // Of two columns with one name, the row has the last.
    if (read) readers.set(name, read);
    else readers.delete(name);
  }
  return (raw) => {
    const row = utf8InLatin1 ? (mapText(raw, fromUtf8Bytes) as Row) : raw;
    for (const [name, read] of readers) if (row[name] !== null) row[name] = read(row[name] as never);
    return row;
  };
}
