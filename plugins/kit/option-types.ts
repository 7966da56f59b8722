import { fileURLToPath } from 'node:url';
import * as z from 'zod';
import { isFile, isFolder } from '../../views/index.js';
import { isAddressRange } from './address-ranges.js';

// Config files give every value as text, so each of these takes text too.

/** A boolean, or text such as `on`, `off`, `1` and `0`. */
export const flag = z.union(
  [z.boolean(), z.stringbool({ truthy: ['1', 'true', 'on', 'yes'], falsy: ['', '0', 'false', 'off', 'no', 'none'] })],
  'expected true or false',
);

/** A flag that keeps empty text as `''`, so that a plugin can warn about an unset environment variable. */
export const flagOrBlank = z.union([z.literal(''), flag], 'expected true or false');

/** A whole number. */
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

/** A whole number above zero. */
export const positive = integer.pipe(z.int().positive());

const withUnit = z
  .string()
  .trim()
  .regex(/^[1-9]\d*\s*[kmg]$/i)
  .transform((text) => Number.parseInt(text, 10) * 1024 ** ('kmg'.indexOf(text.slice(-1).toLowerCase()) + 1));

/** A number of bytes above zero, or text as in php.ini: `512K`, `8M`, `2G`. */
export const size = z.union([positive, withUnit], 'expected a size above 0, as in 4096, 512K, 8M or 2G');

/** A function of the given type. */
export function callback<Type>(): z.ZodType<Type, Type> {
  return z.custom<Type>((value) => typeof value === 'function', 'expected a function');
}

/** Text that is not empty. */
export const text = z.string().min(1);

/** A list of texts, or one text with commas between the items. */
export const list = z.union([z.array(text).readonly(), z.string().transform((text) => text.trim().split(/\s*,\s*/))]);

/** A path or a `file:` URL, converted to a path. */
export const path = z.union([text, z.instanceof(URL).transform((url) => fileURLToPath(url))], 'expected a path or URL');

/** The path of a folder that exists. */
export const folder = path.refine(isFolder, 'there is no such folder');
/** The path of a file that exists. */
export const file = path.refine(isFile, 'there is no such file');

/** A duration in milliseconds, from 1 to the longest that a timer can wait. */
export const milliseconds = positive.pipe(z.number().max(2 ** 31 - 1));

/** A list of IP addresses, CIDR ranges and `loopback`, as `addressMatcher` takes. */
export const addresses = list.refine(
  (list) => list.every(isAddressRange),
  'expected addresses, CIDR ranges or "loopback"',
);

/** An HTTP or HTTPS origin: a scheme, a host and perhaps a port. `error` is the message for any other value. */
export const origin = (error: string): z.ZodString =>
  z.string(error).refine((text) => /^https?:\/\/[^/\\?#@\s]+\/?$/i.test(text) && URL.canParse(text), error);

/** A `redis://` or `rediss://` URL, or the path of a socket. */
export const redisUrl = z
  .string()
  .regex(/^(rediss?:\/\/|\/)/, 'expected redis://…, rediss://… or the path of a socket');
