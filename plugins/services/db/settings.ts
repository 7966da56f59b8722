import * as z from 'zod';
import { option } from '../../kit/index.js';
import { params } from './params.js';

/** The options that an adapter reads. */
export const settings = z.object({
  params: params.prefault({}),
  queryTimeout: option.milliseconds.optional(),
  timeZone: z.enum(['UTC', 'server', 'process']).default('UTC'),
  types: z.enum(['driver', 'portable']).default('driver'),
  utf8InLatin1: option.flag.default(false),
});

export type Settings = z.output<typeof settings>;
