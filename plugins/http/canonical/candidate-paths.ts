import { type Exchange, ForecourtError, type Names, type Params } from '../../../kernel/index.js';
import { isSameAction } from '../../kit/index.js';

export interface Style {
  readonly trailingSlash: 'remove' | 'add' | 'keep';
  readonly dropDefaultNames: boolean;
}

const nameKeys = ['module', 'controller', 'action'] as const;

/** Returns the canonical module, controller and action in a route's parameters. */
export function namesIn(params: Readonly<Params>, { request }: Exchange): Names {
  const spelt = (key: keyof Names): string => (typeof params[key] === 'string' ? params[key] : '');
  return request.canonicalise({ module: spelt('module'), controller: spelt('controller'), action: spelt('action') });
}

function withCanonicalNames(segments: readonly string[], params: Readonly<Params>, names: Names): string[] {
  const respelt = [...segments];
  for (const key of nameKeys) {
    const at = respelt.indexOf(params[key] as string);
    if (at >= 0) respelt[at] = names[key];
  }
  return respelt;
}

function withoutDefaults(segments: readonly string[], { module }: Names, defaults: Names): string[] {
  const rest = segments.slice(segments[0] === module ? 1 : 0);
  if (rest.length === 2 && rest[1] === defaults.action) rest.pop();
  if (rest.length === 1 && rest[0] === defaults.controller) rest.pop();
  return segments[0] === module && module !== defaults.module ? [module, ...rest] : rest;
}

function join(segments: readonly string[], hadSlash: boolean, { trailingSlash }: Style): string {
  const last = segments.at(-1);
  if (last === undefined) return '/';
  // `/feed.xml` looks like a file, and gets no slash.
  const hasSlash = trailingSlash === 'add' ? !last.includes('.') : trailingSlash === 'keep' && hadSlash;
  return `/${segments.join('/')}${hasSlash ? '/' : ''}`;
}

/** Whether the matched route builds exactly this path. For example, a chain with an empty last part builds `/en/`. */
function isBuiltByRoute(path: string, { request, route, url }: Exchange): boolean {
  // The second try passes the matched parameters, in case a global parameter hides them.
  return [{}, { ...route?.params }].some((params) => {
    try {
      return url(null, params).replace(/^\w+:\/\/[^/]*/, '') === request.baseUrl + path;
    } catch (error) {
      // Not every route can build a URL.
      if (error instanceof ForecourtError) return false;
      throw error;
    }
  });
}

/**
 * Returns candidates for the canonical path, best first. The caller must check that a candidate routes the same way.
 */
export function candidatePaths(exchange: Exchange, params: Readonly<Params>, style: Style): string[] {
  const { request, route, services } = exchange;
  const parts = request.path.split('/');
  const segments = parts.slice(parts.findIndex(Boolean), parts.findLastIndex(Boolean) + 1);
  const names = namesIn(params, exchange);
  const candidates = [segments];
  // Once a plugin has chosen other names, what the route took for a name may be a value, as in `/Alice`.
  if (isSameAction(names, request)) {
    const respelt = withCanonicalNames(segments, params, names);
    candidates.unshift(respelt);
    if (style.dropDefaultNames && route?.name === 'default')
      candidates.unshift(withoutDefaults(respelt, names, services.dispatcher.defaults));
  }
  const hadSlash = request.path.endsWith('/');
  return candidates.map((way) => {
    const path = join(way, hadSlash, style);
    return hadSlash && !path.endsWith('/') && isBuiltByRoute(`${path}/`, exchange) ? `${path}/` : path;
  });
}
