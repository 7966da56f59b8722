import { asFunction } from 'awilix';
import type * as z from 'zod';
import {
  definePlugin,
  type Exchange,
  ForecourtError,
  type Params,
  type PluginFactory,
  runSteps,
  type Services,
  type Steps,
} from '../../../kernel/index.js';
import { logWarnings, optionalService, StackIndex } from '../../kit/index.js';
import { applyBaseUrl } from './base-url.js';
import type { RouteConfig } from './config.js';
import { withoutNames } from './module-route.js';
import { type RouterOptions, routerOptions } from './options.js';
import { fill, textOf } from './params.js';
import type { KnownModules } from './route.js';
import { Router } from './router.js';
import type { MatchedRoute, Routing } from './request-matcher.js';
import type { UrlBuilder } from './url.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Holds the routes, matches requests against them, and builds URLs. */
    router: Router;
  }
  interface Exchange {
    /** The route that matched the request, or `undefined` before routing. */
    route: MatchedRoute | undefined;
    /** Builds a URL with this request's base URL and params: `exchange.url('wish', { id: 7 })`. */
    readonly url: UrlBuilder;
    /** Params for every URL that is built in this request, over the router's own `globalParams`. */
    readonly globalParams: Params;
    /** @internal */
    routing: Routing | undefined;
  }
}

type Settings = z.output<typeof routerOptions>;

const noModules: KnownModules = {
  defaults: { module: 'default', controller: 'index', action: 'index' },
  hasModule: () => false,
};

function createRouter(services: Services, settings: Settings): Router {
  // A ZF1 config may have routes that only PHP can build. Those that code adds later are checked as usual.
  let skipsRoutes = services.container.hasRegistration('legacySite');
  const skip = (name: string, { detail }: ForecourtError): void =>
    logWarnings(services, [`resources.router.routes.${name} was ignored, so its URLs are left to PHP. ${detail}`]);
  const router = new Router(settings, {
    ...settings,
    modules: optionalService(services, 'dispatcher') ?? noModules,
    get translations() {
      return optionalService(services, 'translator');
    },
    warn: (message) => logWarnings(services, [message]),
    get skip() {
      return skipsRoutes ? skip : undefined;
    },
  });
  for (const [name, route] of settings.routes) router.add(name, route as RouteConfig);
  skipsRoutes = false;
  return router;
}

function* route(exchange: Exchange, router: Router, settings: Settings): Steps {
  const { request } = exchange;
  const routing = (exchange.routing = router.begin(exchange));
  yield* routing.match();
  if (!routing.matched) {
    const message = `No route matches ${JSON.stringify(request.path)}. Add one, or keep the default route.`;
    throw new ForecourtError('NO_ROUTE', message, { status: 404 });
  }

  const { params } = (exchange.route = routing.matched);
  request.routeParams = params;
  request.rewrite({
    module: textOf(params.module),
    controller: textOf(params.controller),
    action: textOf(params.action),
    params,
  });
  // This makes getParam('action') return the canonical name, and never a value from the query.
  request.setParam('module', request.module);
  request.setParam('controller', request.controller);
  request.setParam('action', request.action);
  if (settings.useRequestParametersAsGlobal) fill(fill(exchange.globalParams, params), withoutNames(request.params));
}

/** Turns the request's path into its module, controller, action and params, and builds URLs. */
export const router: PluginFactory<RouterOptions> = definePlugin({
  name: 'router',
  stackIndex: StackIndex.router,
  options: routerOptions,
  services: (settings) => ({
    router: asFunction((services: Services) => createRouter(services, settings)).singleton(),
  }),
  exchange: {
    route: () => undefined,
    routing: () => undefined,
    globalParams: () => ({}),
    url: (exchange) => exchange.services.router.urlBuilder(exchange),
  },
  hooks: ({ router }, settings) => ({
    routeStartup: (exchange) => applyBaseUrl(exchange, settings.baseUrl),
    route: (exchange) => runSteps(route(exchange, router, settings)),
  }),
});

export default router;
export { isBuiltInType, type RouteType } from './definitions.js';
export type { RouteInfo, RoutePart } from './inspect.js';
export type { RouteVerdict } from './request-matcher.js';
export type { Route, RouteInput, RouteMatch, RouteOutput } from './route.js';
export { defineRoute, type TypedRoute, type VariablesOf } from './typed-route.js';
export type { MatchedRoute, RouteConfig, Router, RouterOptions, UrlBuilder };
