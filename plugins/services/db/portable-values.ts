/** The objects and arrays that were read from JSON columns, which can be written back as they are. */
const readAsJson = new WeakSet<object>();

/** Parses a JSON column's text. */
export function readJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (typeof value === 'object' && value !== null) readAsJson.add(value);
  return value;
}

/** Whether a parameter is an object or an array from a JSON column. */
export const isFromJsonColumn = (value: unknown): boolean => readAsJson.has(value as object);

/** Returns a number, or a bigint if a number cannot hold the integer. */
export function readInteger(value: string | number): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : BigInt(value);
}

/** Reads 0 and 1 as booleans. Anything else stays, so that a status code in a `tinyint(1)` is not lost. */
export const readBoolean = (value: unknown): unknown => (value === 0 ? false : value === 1 ? true : value);
