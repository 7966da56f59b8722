import type { Exchange, Names, Params } from '../../../kernel/index.js';

/** What a route is asked to match. In a chain, the path is what the earlier parts have left. */
export interface RouteInput {
  /** The exchange of the request that is being routed. */
  readonly exchange: Exchange;
  /** The path's segments, decoded. The base URL and the outer slashes are gone. */
  readonly segments: readonly string[];
  /** The path's segments as they were sent, not decoded. */
  readonly rawSegments: readonly string[];
  /** Whether more parts of a chain follow, so that the route may leave segments over. */
  readonly partial: boolean;
  /** What the earlier parts of a chain have matched. */
  readonly earlier: Readonly<Params>;
}

/** What a route returns when it matches. */
export interface RouteMatch {
  /** The params to set on the request, including `module`, `controller` and `action`. */
  readonly params: Params;
  /** How many segments the route matched. All of them by default. */
  readonly consumed?: number;
  /** What `assemble` gets as `current` during this request. `params` by default. */
  readonly remember?: Params;
}

/** What a route's `assemble` is given to build a URL from. */
export interface RouteOutput {
  /** The current exchange, or `undefined` when a URL is built outside a request. */
  readonly exchange: Exchange | undefined;
  /** The caller's params, then the global ones. `null` asks for the default. */
  readonly params: Readonly<Params>;
  /** What this route remembers of the request. Empty after `reset`. */
  readonly current: Readonly<Params>;
  /** Whether more parts of a chain follow. */
  readonly partial: boolean;
  /** The params that the earlier parts of a chain have written. */
  readonly earlier: Readonly<Params>;
  /** The caller's locale, for a URL that names none. */
  readonly locale: string | undefined;
  /** The locale in which the URL is built, if `param` is the one that names locales. */
  localeAs(this: void, param: string): string | undefined;
  /** Turns a value into a path segment. It is escaped, unless the caller has turned that off. */
  encode(this: void, value: unknown): string;
  /** Throws the error for a required param that has no value. */
  missing(this: void, param: string): never;
}

/** The pieces of a URL that a route has built. */
export interface Assembled {
  /** The path, with no base URL and no leading slash. */
  readonly path?: string;
  /** `scheme://host`. The base URL goes between it and the path. */
  readonly origin?: string;
  /** A whole URL, which is left as it is. */
  readonly url?: string;
  /** The params that the route wrote. Later parts of a chain do not get them. */
  readonly used?: Params;
}

/** A custom route, which matches requests and builds URLs. It must keep no state, because requests overlap. */
export interface Route {
  /** Returns the params if the route matches the request, or else `undefined`. */
  match(input: RouteInput): RouteMatch | undefined | Promise<RouteMatch | undefined>;
  /** Builds the route's URL. Returns the path, with no base URL and no leading slash. */
  assemble?(output: RouteOutput): string | Assembled;
}

/** Which paths a route could match. It may admit too many, never too few. */
export interface Shape {
  /** The leading segments: a literal, or `undefined` for any text. */
  readonly segments: readonly (string | undefined)[];
  /** How many of them a path must have. */
  readonly required: number;
  /** Whether any more may follow. */
  readonly open: boolean;
  /** Text that the decoded path starts with. */
  readonly prefix?: string;
}

export const anyPath: Shape = { segments: [], required: 0, open: true };

/** Built-in routes match at once and without side effects, so they can be indexed and tried again. */
export abstract class BuiltInRoute implements Route {
  readonly shape: Shape = anyPath;
  abstract match(input: RouteInput): RouteMatch | undefined;
  abstract assemble(output: RouteOutput): string | Assembled;
}

/** What routes need of a dispatcher. */
export interface KnownModules {
  readonly defaults: Readonly<Names>;
  hasModule(name: string): boolean;
  isDispatchable?(names: Names): boolean;
}

/** What routes need of the locale plugin. */
export interface Translations {
  /** The route param that names the locale. */
  readonly param: string | false;
  /** @internal */
  readonly hasMessages?: boolean;
  /** The locale that these route params name, or else `preferred`, or else the visitor's. */
  localeFor(params: Readonly<Params>, exchange: Exchange | undefined, preferred?: string): string;
  translate(id: string, locale: string): string;
  idOf(text: string, locale: string): string | undefined;
}
