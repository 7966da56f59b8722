import { randomUUID } from 'node:crypto';

// JSON.parse rounds an integer past 2^53, so such an integer is carried as a string with this prefix.
const prefix = `${randomUUID()}:`;
const stringOrLongInteger = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;
const carried = new RegExp(`"${prefix}(-?\\d+)"`, 'g');

/** Parses a line of the log. `toJson` writes its long integers back digit for digit. */
export function parseLine(line: string): Record<string, unknown> {
  const safe = line.replace(stringOrLongInteger, (token) => (token.startsWith('"') ? token : `"${prefix}${token}"`));
  return JSON.parse(safe) as Record<string, unknown>;
}

export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(carried, '$1');
}
