import { fileURLToPath } from 'node:url';
import * as z from 'zod';
import { isFile, isFolder } from '../../views/index.js';
import { isAddressRange } from './address-ranges.js';

// Config files give every value as text, so each of these takes text too.

export const flag = z.union(
  [z.boolean(), z.stringbool({ truthy: ['1', 'true', 'on', 'yes'], falsy: ['', '0', 'false', 'off', 'no', 'none'] })],
  'expected true or false',
);

/** An empty value is off, but is kept apart for a warning: an unset variable reads the same. */
export const flagOrBlank = z.union([z.literal(''), flag], 'expected true or false');

export const integer = z
  .union(
    [
      z.number(),
      z
        .string()
        .trim()
        .regex(/^-?\d+$/)
        .transform(Number),
    ],
    'expected a whole number',
  )
  .pipe(z.int());

export const positive = integer.pipe(z.int().positive());

export function callback<Type>(): z.ZodType<Type, Type> {
  return z.custom<Type>((value) => typeof value === 'function', 'expected a function');
}

export const text = z.string().min(1);

/** A list, or text with commas. */
export const list = z.union([z.array(text).readonly(), z.string().transform((text) => text.trim().split(/\s*,\s*/))]);

export const path = z.union([text, z.instanceof(URL).transform((url) => fileURLToPath(url))], 'expected a path or URL');

export const folder = path.refine(isFolder, 'there is no such folder');
export const file = path.refine(isFile, 'there is no such file');

/** Up to the longest that a timer can wait. */
export const milliseconds = positive.pipe(z.number().max(2 ** 31 - 1));

export const addresses = list.refine(
  (list) => list.every(isAddressRange),
  'expected addresses, CIDR ranges or "loopback"',
);

/** A scheme, a host and perhaps a port. */
export const origin = (error: string): z.ZodString =>
  z.string(error).refine((text) => /^https?:\/\/[^/\\?#@\s]+\/?$/i.test(text) && URL.canParse(text), error);

export const redisUrl = z
  .string()
  .regex(/^(rediss?:\/\/|\/)/, 'expected redis://…, rediss://… or the path of a socket');
