import type { Params } from '../../../kernel/index.js';
import type { RouteConfig } from './config.js';

type Scalar = string | number | bigint | boolean | null;

type VariableOf<Segment> = Segment extends `::${string}`
  ? never
  : Segment extends `:@${infer Name}` | `:${infer Name}`
    ? Exclude<Name, `@${string}`>
    : never;

/** `'id' | 'tab'` for `wish/:id/:tab`. */
export type VariablesOf<Pattern extends string> = Pattern extends `${infer First}/${infer Rest}`
  ? VariableOf<First> | VariablesOf<Rest>
  : VariableOf<Pattern>;

/** The params that a URL needs: each variable but `locale` that has no default, and others only if there is a `*`. */
export type UrlParams<Pattern extends string, Defaults> = Record<
  Exclude<VariablesOf<Pattern>, keyof Defaults | 'locale'>,
  Scalar
> &
  Partial<Record<VariablesOf<Pattern> | '@locale', Scalar>> &
  (Pattern extends `${string}*` ? Params : unknown);

/** A standard route whose params are type-checked in `url()`. `defineRoute` creates one. */
export interface TypedRoute<Pattern extends string = string, Defaults = Params> extends RouteConfig {
  /** The name under which the route is registered. */
  readonly name: string;
  /** The path pattern, such as `wish/:id`. */
  readonly route: Pattern;
  /** Values for params that the URL leaves out. A variable with a default is optional in `url()`. */
  readonly defaults?: Defaults & Params;
}

/**
 * Defines a standard route, so that TypeScript checks the params of the URLs that are built from it.
 *
 * @example
 * const wish = defineRoute('wish', 'wish/:id', { defaults: { controller: 'wishes', action: 'show' }, reqs: { id: '\\d+' } });
 * // In the router's options: routes: [wish]. In a controller: this.url(wish, { id: 7 })
 */
export function defineRoute<Pattern extends string, Defaults extends Params = Record<never, never>>(
  name: string,
  route: Pattern,
  rest: Pick<RouteConfig, 'methods' | 'abstract' | 'chains'> & {
    defaults?: Defaults;
    reqs?: Partial<Record<VariablesOf<Pattern>, string | RegExp>>;
  } = {},
): TypedRoute<Pattern, Defaults> {
  return { ...rest, name, route, reqs: rest.reqs as RouteConfig['reqs'] };
}
