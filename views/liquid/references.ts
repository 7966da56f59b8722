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
import { HelperTag, liquidName } from './helper-calls.js';

const literalOf = (token: unknown): string | undefined => (TypeGuards.isQuotedToken(token) ? token.content : undefined);
const lineOf = (token: Token): number => token.getPosition()[0] ?? 1;

/** Walks everything in a parsed template, since each tag keeps its parts under different names. */
function* partsOf(value: unknown, seen: Set<unknown>): Generator<object> {
  if (typeof value !== 'object' || value === null || seen.has(value)) return;
  seen.add(value);
  yield value;
  for (const part of Object.values(value)) yield* partsOf(part, seen);
}

/** The partials, layouts, helpers and late filters that a template names, where the name is literal text. */
export function* referencesIn(nodes: Node[], liquid: Liquid, helperNames: readonly string[]): Generator<Reference> {
  const helpers = new Map(helperNames.map((name) => [liquidName(name), name]));
  for (const part of partsOf(nodes, new Set([liquid, liquid.options]))) {
    if (part instanceof HelperTag) {
      const args = part.argumentValues.filter((_, at) => part.argumentNames[at] === undefined).map(literalOf);
      const named = part.argumentNames.filter((it) => it !== undefined);
      yield { kind: 'helper', name: part.helper, args, named, line: lineOf(part.token) };
    } else if (part instanceof Tag && [RenderTag, IncludeTag, LayoutTag].some((Class) => part instanceof Class)) {
      const { file } = part as { file?: unknown };
      if (typeof file === 'string')
        yield { kind: part.name === 'layout' ? 'layout' : 'partial', name: file, args: [], line: lineOf(part.token) };
    } else if (part instanceof Value || TypeGuards.isFilteredValueToken(part)) {
      const [first, ...others] = part.initial.postfix;
      if (!(first instanceof Token)) continue;
      for (const [at, { name, args }] of part.filters.entries()) {
        const [helper, line] = [helpers.get(name), lineOf(first)];
        const input = at === 0 && others.length === 0 ? literalOf(first) : undefined;
        const named = args.flatMap((arg) => (Array.isArray(arg) ? (arg[0] ?? []) : []));
        if (helper) yield { kind: 'helper', name: helper, args: [input, ...args.map(literalOf)], named, line };
        // Those in brackets and in a `cycle` are looked up only when they are reached.
        else if (!(part instanceof Value) && !(name in liquid.filters)) yield { kind: 'filter', name, args: [], line };
      }
    }
  }
}
