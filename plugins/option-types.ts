import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as z from 'zod';

// Config files give every value as text, so each of these takes text too.

export const flag = z.union(
  [z.boolean(), z.stringbool({ truthy: ['1', 'true', 'on', 'yes'], falsy: ['', '0', 'false', 'off', 'no', 'none'] })],
  'expected true or false',
);

export const count = z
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

export const positive = count.pipe(z.int().positive());

export function callback<Type>(): z.ZodType<Type, Type> {
  return z.custom<Type>((value) => typeof value === 'function', 'expected a function');
}

export const name = z.string().min(1);

/** A list, or text with commas. */
export const names = z.union([z.array(name).readonly(), z.string().transform((text) => text.trim().split(/\s*,\s*/))]);

export const path = z.union([name, z.instanceof(URL).transform((url) => fileURLToPath(url))], 'expected a path or URL');

export const folder = path.refine(
  (it) => statSync(it, { throwIfNoEntry: false })?.isDirectory(),
  'there is no such folder',
);

export const redisUrl = z
  .string()
  .regex(/^(rediss?:\/\/|\/)/, 'expected redis://…, rediss://… or the path of a socket');
