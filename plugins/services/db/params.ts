import type { ConnectionOptions } from 'node:tls';
import * as z from 'zod';
import { suggest } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

/** The parameters for connecting to a database, under ZF1's names. */
export interface DbParams {
  /** The server's host name or address. */
  host?: string;
  /** The server's port. By default 3306 for MySQL and 5432 for PostgreSQL. */
  port?: number | string;
  /** The database user to log in as. */
  username?: string;
  /** The database user's password. */
  password?: string;
  /** The database's name. For SQLite, a file or `:memory:`. */
  dbname?: string | URL;
  /** MySQL's connection charset. The server converts text, so only `binary` or a utf8mb4 collation has an effect. */
  charset?: string;
  /** A Unix socket to connect through, in place of `host`. For PostgreSQL, the socket's folder. */
  unix_socket?: string;
  /** Requires TLS with a verified certificate. `ca`, `cert` and `key` are PEM text. */
  ssl?: boolean | string | Pick<ConnectionOptions, 'ca' | 'cert' | 'key' | 'rejectUnauthorized'>;
  /** PHP's other parameters are ignored. A name that PHP does not know either gets a warning. */
  [other: string]: unknown;
}

// YAML and JSON give a password of digits as a number.
const text = z.union([z.string(), z.number().transform(String)], 'expected text');
const optional = <Value>(schema: z.ZodType<Value>): z.ZodOptional<z.ZodType<Value | undefined>> =>
  z.preprocess((value) => (value === '' || value === null ? undefined : value), schema.optional()).optional();
const pem = z.custom<string>().optional();
const tls = z.strictObject({ ca: pem, cert: pem, key: pem, rejectUnauthorized: option.flag.optional() });

/** PDO's MYSQL_ATTR_SSL_* constants are often written as their numbers. */
const tlsName = /ssl|tls|^10(0[7-9]|1[0-4])$/i;

function mentionsTls(key: string, value: unknown): boolean {
  if (key === 'sslmode' && value === 'disable') return false;
  if (tlsName.test(key)) return true;
  if (typeof value === 'string') return /CLIENT_SSL|sslmode=/i.test(value);
  return typeof value === 'object' && Object.entries(value ?? {}).some((entry) => mentionsTls(...entry));
}

const known = {
  host: optional(text),
  port: optional(option.integer.pipe(z.int().min(1).max(65535))),
  username: optional(text),
  password: optional(text),
  dbname: optional(z.union([text, option.path])),
  charset: optional(text),
  unix_socket: optional(text),
  ssl: optional(z.union([option.flag, tls], 'expected true, false, or ca, cert, key and rejectUnauthorized')),
};

export const params = z.looseObject(known).superRefine((given, context) => {
  for (const [key, value] of Object.entries(given)) {
    if (Object.hasOwn(known, key) || !mentionsTls(key, value)) continue;
    context.addIssue({ code: 'custom', path: [key], message: "PHP's TLS settings are not read; use params.ssl" });
  }
});

const phpOnly =
  /^(adapterNamespace|driver_options|options|persistent|profiler|protocol|pdoType|caseFolding|autoQuoteIdentifiers|allowSerialization|autoReconnectOnUnserialize|fetchMode|sqlite2|dsnprefix|sslmode|default|isDefaultTableAdapter|defaultMetadataCache|adapter)$/i;

export function unknownParamWarnings(given: object): string[] {
  return Object.keys(given)
    .filter((key) => !Object.hasOwn(known, key) && !phpOnly.test(key))
    .map((key) => `db.params has no "${key}", so it was ignored. ${suggest(key, Object.keys(known))}`);
}
