// Puts escapers into a parse tree as filters, so that the interpreter and the compiler need not know of places.
import {
  type Context,
  type Emitter,
  type FilteredValueToken,
  type Liquid,
  type Template as Node,
  Value,
} from 'liquidjs';
import { partsOf } from '../compiler/describe-values.js';
import { interpret } from '../compiler/runtime.js';
import { HelperTag } from '../helper-calls.js';
import { filtered } from '../php/tokens.js';
import type { Escaper } from './escapers.js';
import type { Site } from './flow.js';

let filterCount = 0;

/** Registers an escaper under a name that no template can write, and that no list of filters has. */
function register(liquid: Liquid, escape: Escaper): string {
  const name = `escape:${++filterCount}`;
  Object.defineProperty(liquid.filters, name, { value: { handler: escape, raw: true }, configurable: true });
  return name;
}

function escapeValue({ filters }: Value, node: Node, escape: Escaper, liquid: Liquid, keepsType: boolean): void {
  const last = filters.at(-1);
  if (last && partsOf(last).handler === liquid.options.outputEscape) filters.pop();
  // PHP's `echo` would make a string of every value.
  if (keepsType && filters.at(-1)?.name === 'php:echo') filters.pop();
  const name = register(liquid, escape);
  filters.push(...new Value(filtered(node.token, name), liquid).filters);
  Reflect.deleteProperty(liquid.filters, name);
}

function escapeTag(node: Node, escape: Escaper): void {
  const original = { token: node.token, render: node.render.bind(node) };
  node.render = function* (context: Context, emitter: Emitter): Generator<unknown, void, unknown> {
    emitter.write(escape(yield interpret(context as never, original, '')));
  };
}

/** Has an output printed by `escape`, in place of the usual escaping. With `keepsType`, that gets the value itself. */
export function setEscaper({ statement, index }: Site, escape: Escaper, liquid: Liquid, keepsType: boolean): void {
  const { node, kind } = statement;
  // A helper that only collects gives nothing, which must not become `null`.
  if (node instanceof HelperTag) node.escape = (value) => (keepsType && value === undefined ? '' : escape(value));
  else if (kind === 'unknown') escapeTag(node, escape);
  else if (kind === 'cycle') {
    // A cycle looks its filters up each time.
    const candidate = (Reflect.get(node, 'candidates') as FilteredValueToken[])[index];
    candidate?.filters.push(...filtered(node.token, register(liquid, escape)).filters);
  } else escapeValue(Reflect.get(node, 'value') as Value, node, escape, liquid, keepsType);
}
