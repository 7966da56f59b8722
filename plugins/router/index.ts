import * as z from 'zod';
import { definePlugin, ForecourtError, type Names, type Params, type PluginFactory } from '../../kernel/index.js';
import { flag } from '../option-types.js';
import { StackIndex } from '../stack-index.js';
import { applyBaseUrl } from './base-url.js';
import { type KnownModules, ModuleRoute } from './module-route.js';

declare module '../../kernel/index.js' {
  interface Exchange {
    /** Builds a URL. Unless `reset`, params that are left out are those of the current one. */
    readonly url: (params?: Params, options?: { reset?: boolean }) => string;
  }
}

export interface RouterOptions {
  /** The prefix of the site's URLs. Under koa-mount it is found without this. */
  baseUrl?: string;
  /** Leaves out the default route. */
  removeDefaultRoutes?: boolean;
}

const options = z.strictObject({
  baseUrl: z
    .string()
    .regex(/^(?!\/\/)[^?#:\\]*$/, 'expected a path, such as /shop')
    .transform((path) =>
      `/${path}`
        .replace(/\/+/g, '/')
        .replace(/\/$/, '')
        .replace(/[^!-~]+/g, encodeURI),
    )
    .optional(),
  removeDefaultRoutes: flag.default(false),
});

const noModules: KnownModules = {
  defaults: { module: 'default', controller: 'index', action: 'index' },
  hasModule: () => false,
};

/** Turns the request's path into its module, controller, action and params. */
export const router: PluginFactory<RouterOptions> = definePlugin({
  name: 'router',
  stackIndex: StackIndex.router,
  options,
  exchange: {
    url:
      ({ request, services }) =>
      (params, { reset = false } = {}) => {
        const route = new ModuleRoute(
          services.container.hasRegistration('dispatcher') ? services.dispatcher : noModules,
        );
        return `${request.baseUrl}/${route.assemble({ ...(reset ? {} : request.routeParams), ...params })}`;
      },
  },
  hooks(services, { baseUrl, removeDefaultRoutes }) {
    const route = new ModuleRoute(services.container.hasRegistration('dispatcher') ? services.dispatcher : noModules);
    return {
      routeStartup: (exchange) => applyBaseUrl(exchange, baseUrl),
      route({ request }) {
        if (removeDefaultRoutes) {
          const message = `No route matches ${JSON.stringify(request.path)}. Add one, or keep the default route.`;
          throw new ForecourtError('NO_ROUTE', message, { status: 404 });
        }
        const params = (request.routeParams = route.match(request.path));
        const { module, controller, action } = params as unknown as Names;
        request.rewrite({ module, controller, action, params });
        // So that getParam('action') is canonical too.
        request.rewrite({ params: { ...request.names } });
      },
    };
  },
});

export default router;
