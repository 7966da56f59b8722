import type { Params } from '../../../kernel/index.js';
import { split } from './params.js';
import type { Requirements } from './patterns.js';
import type { Route, RouteInput } from './route.js';
import { type PathTemplate, parsePath } from './path-pattern.js';

/** One part of a route, as it was defined. */
export interface RoutePart {
  /** A built-in type, or `custom`. */
  readonly type: string;
  /** The pattern from the config's `route`. It is empty for a custom route. */
  readonly pattern: string;
  /** The values of params that the URL leaves out. */
  readonly defaults: Readonly<Params>;
  /** The patterns that variables must match, by variable. */
  readonly reqs: Requirements;
  /** The params that come from the URL. */
  readonly variables: readonly string[];
  /** A REST route's controllers, by module. */
  readonly restful?: Readonly<Record<string, readonly string[]>>;
}

/** Describes a route, for tools that list or check routes. */
export interface RouteInfo {
  /** The route's name. */
  readonly name: string;
  /** The parts of a chain, in order. Any other route has one part. */
  readonly parts: readonly RoutePart[];
  /** The HTTP methods that the route matches, or `undefined` for all. */
  readonly methods: readonly string[] | undefined;
  /** Whether the route only builds URLs and serves in chains, and never matches by itself. */
  readonly abstract: boolean;
}

export const customPart: RoutePart = { type: 'custom', pattern: '', defaults: {}, reqs: {}, variables: [] };

export function templateOf({ type, pattern, reqs, defaults }: RoutePart): PathTemplate | undefined {
  if (type === 'module') return { pieces: [], required: 0, open: true };
  if (type === 'standard') return parsePath(pattern, reqs, defaults);
  if (type !== 'static') return undefined;
  const pieces = split(pattern, '/').map((text) => ({ text, isVariable: false, isTranslated: false }));
  return { pieces, required: pieces.length, open: false };
}

function whyNotPart(part: RoutePart, { segments, partial, exchange: { ctx } }: RouteInput): string {
  if (part.type === 'hostname') return `${ctx.protocol}://${ctx.hostname} does not fit ${part.pattern}`;
  if (part.type === 'regex') return `"${segments.join('/')}" does not match ${part.pattern}`;
  if (part.type === 'rest') return 'the path names none of its controllers';
  const template = templateOf(part);
  if (!template) return 'its own match() declined';

  for (const [at, { text, isVariable, isTranslated, requirement }] of template.pieces.entries()) {
    const [segment, name] = [segments[at], isVariable ? `:${text}` : `"${text}"`];
    if (segment === undefined) {
      if (at < template.required) return `the path ends before ${name}`;
    } else if (isTranslated) continue;
    else if (!isVariable && segment !== text) return `"${segment}" is not ${name}`;
    else if (requirement?.test(segment) === false)
      return `"${segment}" does not fit ${name}, which must match ${String(part.reqs[text])}`;
  }
  const left = segments.slice(template.pieces.length);
  return left.length > 0 && !partial && !template.open
    ? `"${left.join('/')}" is left over`
    : 'a segment is empty, or is not the translation that it needs';
}

/** Returns a clause that says why a route does not match a request, or `undefined` if it matches. */
export async function whyNot(
  { parts, sources, abstract }: { parts: readonly Route[]; sources: readonly RoutePart[]; abstract: boolean },
  start: RouteInput,
): Promise<string | undefined> {
  if (abstract) return 'it is abstract';
  let input = start;
  for (const [at, part] of parts.entries()) {
    input = { ...input, partial: at < parts.length - 1 };
    const match = await part.match(input);
    if (!match) return whyNotPart(sources[at] ?? customPart, input);
    const { consumed = input.segments.length } = match;
    const [segments, rawSegments] = [input.segments.slice(consumed), input.rawSegments.slice(consumed)];
    input = { ...input, segments, rawSegments, earlier: { ...input.earlier, ...match.params } };
  }
  return input.segments.length > 0 ? `"${input.segments.join('/')}" is left over` : undefined;
}
