import { missingColumnError, type Row } from './users.js';

/**
 * What is known of a user who has logged in. Extend it to give your fields types.
 *
 * @example
 * declare module 'forecourt' {
 *   interface Identity { id: number; role: string }
 * }
 */
export interface Identity {
  /** A field of the user, such as a column of the user's row. */
  [field: string]: unknown;
}

export interface IdentitySettings {
  table: string;
  credentialColumn: string;
  saltColumn?: string;
  versionColumn?: string;
  columns?: readonly string[];
}

/** Drivers return BIT and BINARY flags as bytes. As base64, a flag that is off would be truthy. */
function fromBytes(bytes: Buffer): string | number {
  if (bytes.length === 1) return /[01]/.test(bytes.toString()) ? Number(bytes.toString()) : bytes.readUInt8();
  return bytes.length > 0 && bytes.every((byte) => byte === 0) ? 0 : bytes.toString('base64');
}

/** Converts a column's value to the JSON value that the identity stores. */
export function jsonSafe(value: unknown): unknown {
  if (value instanceof Uint8Array) return fromBytes(Buffer.from(value));
  return JSON.parse(JSON.stringify(value ?? null, (_, it: unknown) => (typeof it === 'bigint' ? String(it) : it)));
}

/** Builds an identity from the row's listed columns, without the hash and the salt. */
export function identityOf(row: Row, settings: IdentitySettings): Identity {
  const { table, columns, credentialColumn, saltColumn, versionColumn } = settings;
  const secrets = [credentialColumn, saltColumn].map((it) => it?.toLowerCase());
  const isSecret = (column: string): boolean => secrets.includes(column.toLowerCase()) || /salt/i.test(column);
  const kept = (columns ?? Object.keys(row)).filter((column) => !isSecret(column));
  // Sessions end by these two, so `columns` cannot leave them out.
  if (versionColumn) kept.push('id', versionColumn);
  // An identity that lacked its role would get the default one.
  const missing = kept.find((column) => !Object.hasOwn(row, column));
  if (missing !== undefined) throw missingColumnError(table, missing, row);
  return Object.fromEntries(kept.map((column) => [column, jsonSafe(row[column])]));
}
