import {
  type Liquid,
  type Parser,
  type TagToken,
  type Template,
  type Token,
  Tokenizer,
  type TopLevelToken,
  TypeGuards,
  toValue,
} from 'liquidjs';
import type { Variables } from '../engine.js';

/** A tag's arguments as they were written. */
export interface Arguments {
  /** For each value, its name or nothing. */
  readonly names: (string | undefined)[];
  readonly values: Token[];
  /** Whether they end in `do`. */
  hasBody: boolean;
}

/** Parses `a, b, key: c`, from where the tag's own tokenizer stands. */
export function readArguments(token: TagToken, { p, N }: Tokenizer, liquid: Liquid): Arguments {
  const found: Arguments = { names: [], values: [], hasBody: false };
  // With grouping on, an argument can have filters: ('title' | t).
  const tokenizer = new Tokenizer(token.input, liquid.options.operators, token.file, [p, N], true);
  for (tokenizer.skipBlank(); !tokenizer.end(); tokenizer.skipBlank()) {
    if (tokenizer.remaining().trim() === 'do') return { ...found, hasBody: true };
    const argument = tokenizer.readFilterArg();
    const [name, value] = Array.isArray(argument) ? argument : [undefined, argument];
    if (!value && tokenizer.peek() === '=')
      throw tokenizer.error('unexpected "=". Write a named argument with a colon, as in class: "wide"');
    if (!value) throw tokenizer.error('expected a value. Put one that has filters in round brackets');
    found.names.push(name?.replace(/^(['"])(.*)\1$/s, '$2'));
    found.values.push(value);
    tokenizer.skipBlank();
    if (tokenizer.peek() === ',') tokenizer.advance();
  }
  return found;
}

/** Parses the nodes up to the tag's `end…`. */
export function readBody(opening: TagToken, rest: TopLevelToken[], parser: Parser): Template[] {
  const body: Template[] = [];
  for (let token = rest.shift(); token; token = rest.shift()) {
    if (TypeGuards.isTagToken(token) && token.name === `end${opening.name}`) return body;
    body.push(parser.parseToken(token, rest));
  }
  throw new Error(`tag ${opening.getText()} not closed`);
}

/** Sorts values into positional and named ones. `names` has, for each value, its name or nothing. */
export function splitArguments(
  names: readonly (string | undefined)[],
  values: readonly unknown[],
): [positional: unknown[], named: Variables | undefined] {
  const positional: unknown[] = [];
  let named: Variables | undefined;
  for (let at = 0; at < values.length; at++) {
    const [name, value] = [names[at], toValue(values[at]) as unknown];
    if (name === undefined) positional.push(value);
    else if (name === '__proto__') named = { ...named, [name]: value };
    else (named ??= {})[name] = value;
  }
  return [positional, named];
}
