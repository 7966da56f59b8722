import type { DestinationStream, LevelWithSilent } from 'pino';
import * as z from 'zod';
import { option } from '../../kit/index.js';

export interface LogWriter {
  /** A file, `php://stdout`, `php://stderr`, or anything with a `write` method. Standard output by default. */
  destination?: string | URL | DestinationStream;
  /** The lowest level to write. `info` by default. */
  level?: LevelWithSilent;
}

export interface LogOptions extends LogWriter {
  /** Several places to write to, each with a level of its own. ZF1's stream writers become these. */
  writers?: readonly LogWriter[];
  /** How lines look on standard output and standard error. By default `text` on a terminal, and `json` otherwise. */
  format?: 'json' | 'text';
  /** Logs a line for each response. */
  access?: boolean;
  /** Takes a request's id from its X-Request-Id, for a site behind a proxy that sets one. */
  trustRequestId?: boolean;
}

const stream = z.custom<DestinationStream>((value) => typeof (value as DestinationStream | null)?.write === 'function');
const level = z.enum(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']);
const destination = z.union([option.path, stream], 'expected a path or a stream').optional();

export const logOptions = z.strictObject({
  level: level.default('info'),
  destination,
  writers: z
    .array(z.strictObject({ destination, level: level.optional() }))
    .readonly()
    .default([]),
  format: z.enum(['json', 'text']).optional(),
  access: option.flag.default(false),
  trustRequestId: option.flag.default(false),
});

export type LogSettings = z.output<typeof logOptions>;
