import { METHODS } from 'node:http';
import * as z from 'zod';
import { ForecourtError } from '../../../kernel/index.js';
import { defineAnnotation, option } from '../../kit/index.js';

/** Which other origins may call an action from a browser, and how. */
export interface CorsPolicy {
  /** Origins such as `https://app.example.com`, or `*` for all. */
  origins?: string | readonly string[];
  /** Whether those origins may send the visitor's cookies. Off by default, and never allowed with `*`. */
  credentials?: boolean;
  /** The methods that they may use. By default GET, HEAD, POST, PUT, PATCH and DELETE. */
  methods?: string | readonly string[];
  /** The request headers that they may set. Any by default. */
  headers?: string | readonly string[];
  /** The response headers that their scripts may read, besides the basic ones. */
  exposeHeaders?: string | readonly string[];
  /** How long a browser may reuse a preflight's result, in seconds. 600 by default. */
  maxAge?: number;
}

// `null` is not an origin here: any page can send it, from a sandboxed frame.
const isOrigin = (text: string): boolean => {
  const url = URL.parse(text);
  return url !== null && url.host !== '' && !text.includes('*') && `${url.protocol}//${url.host}` === text;
};

export const isHeaderName = (text: string): boolean => /^[\w!#$%&'+.^`|~-]+$/.test(text);

const headerNames = option.list.refine((list) => list.every(isHeaderName), 'expected header names');

export const policyShape = {
  origins: option.list
    .refine(
      (list) => list.every((it) => it === '*' || isOrigin(it)),
      'expected * or origins with no path, as in https://app.example.com. "null" cannot be allowed',
    )
    .optional(),
  credentials: option.flag.optional(),
  methods: option.list
    .transform((list) => list.map((it) => it.toUpperCase()))
    .refine((list) => list.every((it) => METHODS.includes(it)), 'expected HTTP methods')
    .optional(),
  headers: headerNames.optional(),
  exposeHeaders: headerNames.optional(),
  maxAge: option.integer.pipe(z.number().min(0).max(86_400)).optional(),
};

const schema = z.strictObject(policyShape);

/** A policy as the config or an annotation wrote it, after checking. */
export type WrittenPolicy = z.output<typeof schema>;

/** A policy with its defaults filled in. */
export interface Policy extends Required<Omit<WrittenPolicy, 'headers'>>, Pick<WrittenPolicy, 'headers'> {}

export const sharesCookiesWithAll = ({ origins, credentials }: WrittenPolicy): boolean =>
  credentials === true && origins?.includes('*') === true;

export const wildcardFault = 'with the origin *, every site could act as the visitor. List the origins';

function checkPolicy(given: CorsPolicy | false = {}): CorsPolicy | false {
  if (given === false) return false;
  const { data, error } = schema
    .refine((it) => !sharesCookiesWithAll(it), { path: ['credentials'], error: wildcardFault })
    .safeParse(given);
  if (data) return data;
  const faults = error.issues.map(({ path, message }) => `${path.join('.') || 'the argument'}: ${message}`);
  throw new ForecourtError('ANNOTATION_INVALID', `@cors() has a mistake. Correct ${faults.join('; ')}`);
}

/**
 * Lets pages of other origins call an action or a controller. What it leaves out comes from `resources.cors`, and
 * `@cors(false)` closes an action again.
 *
 * @example @cors({ origins: ['https://app.example.com'], credentials: true })
 */
export const cors = defineAnnotation('cors', checkPolicy, { mustBeEnforced: (policy) => policy !== false });

/** Fills in a policy from the config. The config's `credentials` is for the config's origins only. */
export function completePolicy(own: WrittenPolicy, config: WrittenPolicy & { maxAge: number }): Policy {
  return {
    origins: own.origins ?? config.origins ?? [],
    credentials: own.credentials ?? (own.origins === undefined && config.credentials === true),
    methods: own.methods ?? config.methods ?? ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
    headers: own.headers ?? config.headers,
    exposeHeaders: own.exposeHeaders ?? config.exposeHeaders ?? [],
    maxAge: own.maxAge ?? config.maxAge,
  };
}
