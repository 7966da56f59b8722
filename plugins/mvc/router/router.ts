import { type Exchange, ForecourtError, type Params, runSteps, suggest } from '../../../kernel/index.js';
import type { RouteConfig } from './config.js';
import { define, type RouterContext } from './definitions.js';
import type { RouteInfo } from './inspect.js';
import { noParams } from './params.js';
import type { Route } from './route.js';
import { type MatchedRoute, type RouteVerdict, Routing } from './request-matcher.js';
import { RouteTable, type TableEntry } from './table.js';
import { buildUrl, type UrlBuilder, type UrlContext, type UrlOptions } from './url.js';

export interface RouterSettings {
  baseUrl?: string;
  globalParams: Readonly<Params>;
  removeDefaultRoutes: boolean;
}

/** The `router` service. Routes can be added and removed while the app serves. */
export class Router {
  readonly #table = new RouteTable();
  readonly #context: RouterContext;
  readonly #settings: RouterSettings;
  readonly #builtInDefault: TableEntry | undefined;

  /** Builds a URL outside a request. In one, use `exchange.url`, which also knows the current params and base URL. */
  readonly url: UrlBuilder;

  /** @internal */
  constructor(settings: RouterSettings, context: RouterContext) {
    this.#settings = settings;
    this.#context = context;
    this.url = this.urlBuilder(undefined);
    if (!settings.removeDefaultRoutes) this.add('default', { type: 'module' });
    this.#builtInDefault = this.#table.get('default');
  }

  /** The routes' names, in the order in which they are tried. */
  get names(): string[] {
    return this.#table.names.reverse();
  }

  /** How the routes were defined, in the order in which they are tried. */
  get routes(): RouteInfo[] {
    return this.#entries.map(({ name, sources, methods, abstract }) => ({ name, parts: sources, methods, abstract }));
  }

  get #entries(): TableEntry[] {
    return this.names.map((name) => this.#find(name));
  }

  /** The base URL from the router's options. For a request's base URL, use `request.baseUrl`. */
  get baseUrl(): string {
    return this.#settings.baseUrl ?? '';
  }

  /** Whether there is a route of this name. */
  has(name: string): boolean {
    return this.#table.get(name) !== undefined;
  }

  /**
   * Adds a route, to be tried before all earlier ones. If the name is taken, it replaces that route in its position.
   */
  add(name: string, route: RouteConfig | Route): void;
  add(route: RouteConfig & { name: string }): void;
  add(first: string | (RouteConfig & { name: string }), second?: RouteConfig | Route): void {
    const [name, given] = typeof first === 'string' ? [first, second] : [first.name, first];
    for (const route of define(name, given, this.#context, (part) =>
      this.#find(part, `"${name}" is a chain with it. `),
    )) {
      // An application's own default route must not inherit the built-in route's position.
      if (this.#builtInDefault && this.#table.get(route.name) === this.#builtInDefault) this.remove(route.name);
      this.#table.set(route);
    }
  }

  /** Removes a route. Chains that have the route as a part keep working. */
  remove(name: string): void {
    this.#table.delete(this.#find(name));
  }

  /** Returns the route that matches the request's current path, without changing the request. */
  async match(exchange: Exchange): Promise<MatchedRoute | undefined> {
    const routing = this.begin(exchange);
    await runSteps(routing.match());
    return routing.matched;
  }

  /** Finds the routes that can never match. Maps each one's name to the route that matches its requests first. */
  async findHidden(): Promise<Map<string, RouteInfo>> {
    const { hides } = await import('./overlap.js');
    const routes = this.routes.filter(({ abstract }) => !abstract);
    const hidden = new Map<string, RouteInfo>();
    for (const [at, route] of routes.entries()) {
      const earlier = routes.slice(0, at).find((it) => hides(it, route));
      if (earlier) hidden.set(route.name, earlier);
    }
    return hidden;
  }

  /** Lists the routes that are tried for a request, each with the reason why it does not match. */
  explain(exchange: Exchange): Promise<RouteVerdict[]> {
    return this.begin(exchange).explain(this.#entries);
  }

  /** @internal */
  begin(exchange: Exchange): Routing {
    return new Routing(this.#table, exchange);
  }

  /** @internal */
  urlBuilder(exchange: Exchange | undefined): UrlBuilder {
    return (route?: string | null | { name: string }, params: Params = {}, options: UrlOptions = {}) => {
      if (typeof route === 'object' && route && !(typeof route.name === 'string' && 'route' in route)) {
        throw new ForecourtError(
          'ROUTE_NOT_FOUND',
          'url() takes the route first. For the current one, write url(null, params).',
        );
      }
      const name = (typeof route === 'string' ? route : route?.name) ?? exchange?.route?.name ?? 'default';
      const own = exchange?.peek('globalParams');
      const context: UrlContext = {
        exchange,
        baseUrl: exchange?.request.baseUrl ?? this.baseUrl,
        globals: own ? { ...this.#settings.globalParams, ...own } : this.#settings.globalParams,
        translations: () => this.#context.translations,
        recall: (part) => exchange?.routing?.recall(part) ?? noParams,
      };
      return buildUrl(this.#find(name), params, options, context);
    };
  }

  #find(name: string, context = ''): TableEntry {
    const entry = this.#table.get(name);
    if (entry) return entry;
    throw new ForecourtError(
      'ROUTE_NOT_FOUND',
      `There is no route "${name}". ${context}${suggest(name, this.#table.names)}`,
    );
  }
}
