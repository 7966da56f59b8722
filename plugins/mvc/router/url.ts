import { isPlainObject, type RouteName, type RouteParams } from '../../../helpers/index.js';
import { type Exchange, ForecourtError, type Params } from '../../../kernel/index.js';
import { urlEncode } from '../../kit/index.js';
import { assembleChain } from './chain.js';
import { invalidRoute } from './definitions.js';
import { noParams, own, textOf } from './params.js';
import { PatternError } from './pcre.js';
import type { Assembled, Route, Translations } from './route.js';
import type { NamedRoute } from './table.js';
import type { TypedRoute, UrlParams } from './typed-route.js';

export interface UrlOptions {
  /** Forgets what the route matched in this request. */
  reset?: boolean;
  /** With `false`, values are written as they are. */
  encode?: boolean;
  /** Fields for a query string. A list's key gets `[]`. */
  query?: Params;
  /** The locale to use when there is no request. */
  locale?: string;
}

/** Builds a URL by a named route or, with no name, by the current one. */
export interface UrlBuilder {
  <Pattern extends string, Defaults>(
    route: TypedRoute<Pattern, Defaults>,
    params: NoInfer<UrlParams<Pattern, Defaults>>,
    options?: UrlOptions,
  ): string;
  <Name extends string>(route?: RouteName<Name> | null, params?: RouteParams<Name>, options?: UrlOptions): string;
}

/** What a URL is built from, besides the caller's arguments. */
export interface UrlContext {
  readonly exchange: Exchange | undefined;
  readonly baseUrl: string;
  readonly globals: Readonly<Params>;
  translations(this: void): Translations | undefined;
  recall(this: void, part: Route): Readonly<Params>;
}

function assemble({ name, parts }: NamedRoute, params: Params, options: UrlOptions, context: UrlContext): Assembled {
  const encode = (value: unknown): string => (options.encode === false ? textOf(value) : urlEncode(textOf(value)));
  const missing = (param: string): never => {
    throw new ForecourtError('ROUTE_PARAM_MISSING', `needs the parameter "${param}". Pass it, or give it a default.`);
  };
  const { exchange } = context;
  const { locale } = options;
  const localeAs = (param: string): string | undefined => {
    const translations = context.translations();
    if (param !== translations?.param) return undefined;
    return textOf(own(params, '@locale')) || (locale ?? (exchange && translations.localeFor(noParams, exchange)));
  };
  try {
    return assembleChain(
      parts,
      { exchange, params, locale, localeAs, encode, missing },
      options.reset ? () => noParams : context.recall,
    );
  } catch (error) {
    if (error instanceof PatternError) throw invalidRoute(name, error.message);
    if (!(error instanceof ForecourtError && error.code.startsWith('ROUTE_'))) throw error;
    // A part can be in many chains, and does not know under which name it was asked.
    throw new ForecourtError(error.code, `The route "${name}" ${error.detail}`);
  }
}

function queryFields(key: string, value: unknown): string[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value))
    return value.flatMap((item, at) => queryFields(`${key}[${typeof item === 'object' ? at : ''}]`, item));
  if (isPlainObject(value))
    return Object.entries(value).flatMap(([name, item]) => queryFields(`${key}[${name}]`, item));
  return [`${urlEncode(key)}=${urlEncode(textOf(value))}`];
}

function addMissing(params: Params, from: Readonly<Params>): Params {
  for (const name of Object.keys(from)) {
    if (from[name] !== undefined && name !== '__proto__' && !Object.hasOwn(params, name)) params[name] = from[name];
  }
  return params;
}

/** A browser would read a second slash or a backslash at the start as a host, and skips tabs and newlines. */
function withSafeStart(path: string): string {
  return /^[/\\\t\n\r]/.test(path) ? path.replace(/^\/+/, '').replace(/^[\\\t\n\r]/, urlEncode) : path;
}

export function buildUrl(route: NamedRoute, given: Params, options: UrlOptions, context: UrlContext): string {
  if (typeof (options.query ?? {}) !== 'object' || Array.isArray(options.query)) {
    const message = `The query for the route "${route.name}" is not an object. Give its fields by name, as in { page: 2 }.`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
  const params = addMissing(addMissing({}, given), context.globals);
  const { url, origin = '', path } = assemble(route, params, options, context);
  const safePath = path && withSafeStart(path);
  const whole = url ?? `${origin}${context.baseUrl}${safePath === undefined && origin ? '' : `/${safePath ?? ''}`}`;
  if (context.exchange && context.baseUrl) (context.exchange.request.builtPaths ??= new Set()).add(whole);
  if (!options.query) return whole;
  const query = Object.entries(options.query).flatMap(([key, value]) => queryFields(key, value));
  return query.length > 0 ? `${whole}?${query.join('&')}` : whole;
}
