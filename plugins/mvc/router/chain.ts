import { ForecourtError, type Params, type Steps } from '../../../kernel/index.js';
import { HostnameRoute } from './hostname-route.js';
import { fill, noParams } from './params.js';
import {
  type Assembled,
  anyPath,
  BuiltInRoute,
  type Route,
  type RouteInput,
  type RouteMatch,
  type RouteOutput,
  type Shape,
} from './route.js';

/** Every named route is a chain of parts, most of them of just one. */
export type Chain = readonly Route[];

/** What each part has matched in one request. */
export type MatchedParams = Map<Route, Readonly<Params>>;

/** Matches each part against the rest of the path. With `input.partial`, segments may be left over. */
export function* matchChain(parts: Chain, input: RouteInput, memory: MatchedParams): Steps<Params | undefined> {
  let params = noParams as Params;
  let { segments, rawSegments } = input;
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at] as Route;
    const partial = input.partial || at < parts.length - 1;
    const match = (yield part.match({ exchange: input.exchange, segments, rawSegments, partial, earlier: params })) as
      | RouteMatch
      | undefined;
    if (!match) return undefined;
    if (typeof match.params !== 'object') {
      throw new ForecourtError(
        'ROUTE_INVALID',
        'A custom route gave a match with no params. Return { params: { … } }.',
      );
    }
    memory.set(part, match.remember ?? match.params);
    params = at === 0 ? match.params : fill({ ...match.params }, params);
    const { consumed = segments.length } = match;
    if (!partial) return consumed >= segments.length ? params : undefined;
    [segments, rawSegments] = [segments.slice(consumed), rawSegments.slice(consumed)];
  }
  return params;
}

type ChainOutput = Omit<RouteOutput, 'current' | 'partial' | 'earlier'>;

export function assembleChain(parts: Chain, output: ChainOutput, recall: (part: Route) => Readonly<Params>): Assembled {
  const { exchange, locale, localeAs, encode, missing } = output;
  // Each part but the last marks the params that it has used.
  const params = parts.length > 1 ? fill({}, output.params) : output.params;
  const earlier: Params = {};
  let path: string | undefined;
  let origin: string | undefined;
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at] as Route;
    if (!part.assemble)
      throw new ForecourtError('ROUTE_NOT_REVERSIBLE', 'has no "assemble" to build URLs with. Add one.');
    const partial = at < parts.length - 1;
    const current = recall(part);
    const result = part.assemble({ exchange, locale, localeAs, encode, missing, params, current, partial, earlier });
    const written = typeof result === 'string' ? { path: result } : result;
    if (written.url !== undefined) return written;
    origin = written.origin ?? origin;
    // An empty last part leaves a final slash, as in ZF1. Any other takes up no segment, just as when it matches.
    if (written.path || (written.path === '' && !partial))
      path = path === undefined ? written.path : `${path}/${written.path}`;
    if (!partial) break;
    Object.assign(earlier, written.used);
    for (const name of Object.keys(written.used ?? {})) params[name] = null;
  }
  return { origin, path };
}

/** The shapes of the parts end to end, as far as the first one whose length is not known. */
export function shapeOf(parts: Chain): Shape {
  if (parts.at(-1) instanceof HostnameRoute) return anyPath;
  let shape: Shape = { segments: [], required: 0, open: false };
  for (const part of parts.filter((it) => !(it instanceof HostnameRoute))) {
    const next = part instanceof BuiltInRoute ? part.shape : anyPath;
    const { length } = shape.segments;
    const required = next.required > 0 ? length + next.required : shape.required;
    shape = {
      segments: [...shape.segments, ...next.segments],
      required,
      open: next.open,
      prefix: length === 0 ? next.prefix : undefined,
    };
    if (shape.open) break;
  }
  return shape;
}
