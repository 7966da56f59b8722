import * as z from 'zod';
import { definePlugin, type Exchange, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { frontScript, redirect, routeOf } from './redirect.js';
import { spellings } from './spellings.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal The path as it came, and as this plugin handed it to the router. */
    canonicalPaths: { sent: string; routed: string } | undefined;
  }
}

export interface CanonicalOptions {
  /** `remove` by default. */
  trailingSlash?: 'remove' | 'add' | 'keep';
  /** Redirects `/wishes/index` to `/wishes`. */
  dropDefaultNames?: boolean;
}

const options = z.strictObject({
  trailingSlash: z.enum(['remove', 'add', 'keep']).default('remove'),
  dropDefaultNames: option.flag.default(false),
});

/** Doubled slashes stay where they mean something: to a route of the application's, or as an empty value. */
async function mergeSlashes(exchange: Exchange, paths: { routed: string }): Promise<void> {
  const route = await routeOf(exchange, paths.routed);
  if (route && (route.name !== 'default' || Object.values(route.params).flat().includes(''))) return;
  exchange.request.path = paths.routed = paths.routed.replace(/\/{2,}/g, '/');
}

/** Redirects every other spelling of a page's URL to the right one. */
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
    // Not sooner: the middleware after Forecourt keeps its own URLs.
    dispatchLoopStartup(exchange) {
      const { request, response, route, canonicalPaths: paths } = exchange;
      if (request.method !== 'GET' && request.method !== 'HEAD') return undefined;
      // An error page, or the like, is about to stand in for this one.
      if (response.exceptions.length > 0 || exchange.peek('unguarded')) return undefined;
      // A plugin that has changed the path may have taken something off it that the visitor needs.
      if (!route || paths?.routed !== request.path) return undefined;
      const better = spellings(exchange, route.params, style);
      if (better[0] === paths.sent || !exchange.isDispatchable?.()) return undefined;
      return redirect(exchange, paths.sent, better, route.params);
    },
  }),
});

export default canonical;
