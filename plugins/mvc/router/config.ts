import { METHODS } from 'node:http';
import * as z from 'zod';
import type { Params } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import type { Requirements } from './patterns.js';
import type { Route } from './route.js';

/** A route as ZF1's `resources.router.routes.<name>` describes it. */
export interface RouteConfig {
  /** `standard` (the default), `static`, `regex`, `hostname`, `module`, `rest`, `chain`, or ZF1's class name. */
  type?: string;
  route?: string;
  defaults?: Params;
  /** A PCRE pattern, or a RegExp, for each variable that must match one. */
  reqs?: Requirements;
  /** A regex route's names for its groups, written either way round. */
  map?: Readonly<Record<string, string | number>>;
  /** A regex route's `sprintf` template for building URLs. */
  reverse?: string;
  /** A hostname route's scheme. */
  scheme?: string;
  /** The HTTP methods that it serves. All by default. */
  methods?: string | readonly string[];
  abstract?: boolean | string;
  /** A chain's parts: the names of routes that are already there. */
  chain?: string | readonly string[];
  /** Routes to put after this one. Only the leaves become routes, named `parent-child`. */
  chains?: Readonly<Record<string, RouteConfig | Route | string>> | readonly string[];
  /** A REST route's other keys are modules, each with its controllers. A custom type's are its own. */
  [other: string]: unknown;
}

const text = z.union([z.string(), z.number().transform(String)], 'expected text');

/** Config files give an empty branch as empty text, and one with the keys 0, 1, 2… as a list. */
function branch<Value extends z.ZodType>(value: Value): z.ZodType<Record<string, z.output<Value>>> {
  const toRecord = (given: unknown): unknown => (Array.isArray(given) ? { ...given } : given || {});
  return z.preprocess(toRecord, z.record(z.string(), value));
}

const method = z
  .string()
  .toUpperCase()
  .refine((name) => METHODS.includes(name), 'expected an HTTP method');

export const routeConfig = z.looseObject({
  name: z.unknown().optional(),
  type: z.string().optional(),
  route: text.default(''),
  defaults: branch(z.unknown()),
  reqs: branch(z.union([text, z.instanceof(RegExp)], 'expected a pattern')),
  map: branch(text),
  reverse: text.optional(),
  scheme: z.string().optional(),
  methods: option.list
    .transform((list) => [...list])
    .pipe(z.array(method).min(1))
    .optional(),
  // PHP's idea of truth.
  abstract: z
    .unknown()
    .optional()
    .transform((value) => Boolean(value) && value !== '0'),
  chain: option.list.optional(),
  chains: branch(z.unknown()),
});

export type ParsedConfig = z.output<typeof routeConfig>;
