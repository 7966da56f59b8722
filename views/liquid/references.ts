import {
  IncludeTag,
  LayoutTag,
  type Liquid,
  RenderTag,
  Tag,
  type Template as Node,
  Token,
  TypeGuards,
  Value,
} from 'liquidjs';
import type { Reference } from '../engine.js';
import { HelperTag, helperOf } from './helper-calls.js';
import type { Handler } from './markup-filters.js';
import { UnportedTag } from './php/unported.js';

const literalOf = (token: unknown): string | undefined => (TypeGuards.isQuotedToken(token) ? token.content : undefined);

function placeOf(token: Token): { line: number; column: number } {
  const [line = 1, column = 1] = token.getPosition();
  return { line, column };
}

/** Filters in brackets, in a `cycle` and under `php_rules` are looked up only when they are reached. */
function isUnknown(filter: { name: string }, liquid: Liquid): boolean {
  return !(filter.name in liquid.filters) && Reflect.get(filter, 'handler') !== liquid.options.outputEscape;
}

/** Walks everything in a parsed template, since each tag keeps its parts under different names. */
function* partsOf(value: unknown, seen: Set<unknown>): Generator<object> {
  if (typeof value !== 'object' || value === null || seen.has(value)) return;
  seen.add(value);
  yield value;
  for (const part of Object.values(value)) yield* partsOf(part, seen);
}

/** Every object in a parsed template, once. */
export const partsIn = (nodes: Node[], liquid: Liquid): Iterable<object> =>
  partsOf(nodes, new Set([liquid, liquid.options]));

/** The partials, layouts, helpers and late filters that a template names, where the name is literal text. */
export function* referencesIn(nodes: Node[], liquid: Liquid): Generator<Reference> {
  for (const part of partsIn(nodes, liquid)) {
    if (part instanceof UnportedTag) {
      yield { kind: 'unported', name: part.reason, args: [], ...placeOf(part.token) };
    } else if (part instanceof HelperTag) {
      const args = part.argumentValues.filter((_, at) => part.argumentNames[at] === undefined).map(literalOf);
      const named = part.argumentNames.filter((it) => it !== undefined);
      yield { kind: 'helper', name: part.helper, args, named, ...placeOf(part.token) };
    } else if (part instanceof Tag && [RenderTag, IncludeTag, LayoutTag].some((Class) => part instanceof Class)) {
      const { file } = part as { file?: unknown };
      if (typeof file === 'string')
        yield { kind: part.name === 'layout' ? 'layout' : 'partial', name: file, args: [], ...placeOf(part.token) };
    } else if (part instanceof Value || TypeGuards.isFilteredValueToken(part)) {
      const [first, ...others] = part.initial.postfix;
      if (!(first instanceof Token)) continue;
      for (const [at, filter] of part.filters.entries()) {
        const { name, args } = filter;
        const helper = helperOf(liquid.filters[name] as Handler);
        const input = at === 0 && others.length === 0 ? literalOf(first) : undefined;
        const named = args.flatMap((arg) => (Array.isArray(arg) ? (arg[0] ?? []) : []));
        if (helper)
          yield { kind: 'helper', name: helper, args: [input, ...args.map(literalOf)], named, ...placeOf(first) };
        else if (isUnknown(filter, liquid)) yield { kind: 'filter', name, args: [], ...placeOf(first) };
      }
    }
  }
}
