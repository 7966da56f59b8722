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
  /** The pattern to match, such as `wish/:id`. Its syntax depends on `type`. */
  route?: string;
  /** Values for params that the URL leaves out, such as `controller` and `action`. */
  defaults?: Params;
  /** A PCRE pattern, or a RegExp, for each variable that must match one. */
  reqs?: Requirements;
  /** A regex route's names for its groups, written either way round. */
  map?: Readonly<Record<string, string | number>>;
  /** A regex route's `sprintf` template for building URLs. */
  reverse?: string;
  /** A hostname route's scheme. */
  scheme?: string;
  /** The HTTP methods that the route matches. All by default. */
  methods?: string | readonly string[];
  /** Keeps the route from matching by itself. It still builds URLs, and can be a part of chains. */
  abstract?: boolean | string;
  /** The parts of a `chain` route, as the names of routes that were added earlier. */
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
  // As in PHP, the text "0" is false.
  abstract: z
    .unknown()
    .optional()
    .transform((value) => Boolean(value) && value !== '0'),
  chain: option.list.optional(),
  chains: branch(z.unknown()),
});

export type ParsedConfig = z.output<typeof routeConfig>;
