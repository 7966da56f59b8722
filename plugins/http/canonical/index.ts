import * as z from 'zod';
import { definePlugin, type Exchange, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { frontScript, redirect, routeOf } from './redirect.js';
import { candidatePaths } from './candidate-paths.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal The path that the client sent, and the path that this plugin passed to the router. */
    canonicalPaths: { sent: string; routed: string } | undefined;
  }
}

/** Options of the `canonical` plugin. */
export interface CanonicalOptions {
  /** Whether to remove, add or keep a slash at the end of a URL. `remove` by default. */
  trailingSlash?: 'remove' | 'add' | 'keep';
  /** Leaves default names out of URLs: redirects `/wishes/index` to `/wishes`. Off by default. */
  dropDefaultNames?: boolean;
}

const options = z.strictObject({
  trailingSlash: z.enum(['remove', 'add', 'keep']).default('remove'),
  dropDefaultNames: option.flag.default(false),
});

/** Merges doubled slashes, unless they match an application's route or stand for an empty parameter. */
async function mergeSlashes(exchange: Exchange, paths: { routed: string }): Promise<void> {
  const route = await routeOf(exchange, paths.routed);
  if (route && (route.name !== 'default' || Object.values(route.params).flat().includes(''))) return;
  exchange.request.path = paths.routed = paths.routed.replace(/\/{2,}/g, '/');
}

/** Redirects each variant of a page's URL, such as one with a trailing slash, to the canonical URL. */
export const canonical: PluginFactory<CanonicalOptions> = definePlugin({
  name: 'canonical',
  stackIndex: StackIndex.canonical,
  requires: ['router', 'dispatcher'],
  after: ['router', 'staticFiles'],
  options,
  exchange: { canonicalPaths: () => undefined },
  hooks: (_, style): Hooks => ({
    routeStartup(exchange) {
      const { request } = exchange;
      const paths = { sent: request.path, routed: request.path.replace(frontScript, '') || '/' };
      exchange.canonicalPaths = paths;
      request.path = paths.routed;
      return paths.routed.includes('//') ? mergeSlashes(exchange, paths) : undefined;
    },
    // This event comes after the choice to pass a request on, so the URLs of later middleware are left alone.
    dispatchLoopStartup(exchange) {
      const { request, response, route, canonicalPaths: paths } = exchange;
      if (request.method !== 'GET' && request.method !== 'HEAD') return undefined;
      // Another page, such as the error page, is about to replace the requested page.
      if (response.exceptions.length > 0 || exchange.peek('unguarded')) return undefined;
      // If a plugin changed the path, a redirect could lose what it removed, such as a locale.
      if (!route || paths?.routed !== request.path) return undefined;
      const candidates = candidatePaths(exchange, route.params, style);
      if (candidates[0] === paths.sent || !exchange.isDispatchable?.()) return undefined;
      return redirect(exchange, paths.sent, candidates, route.params);
    },
  }),
});

export default canonical;
