import {
  type Context,
  type Emitter,
  evalToken,
  type Liquid,
  type Parser,
  Tag,
  type TagToken,
  type Template,
  type Token,
  Tokenizer,
  type TopLevelToken,
  TypeGuards,
  toValue,
} from 'liquidjs';
import type { Variables } from '../engine.js';
import type { ViewContext } from './context.js';
import type { Handler } from './markup-filters.js';

/** `headScript` is `head_script` in a template. */
export const liquidName = (name: string): string => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/** `names` has, for each value, its name or nothing. */
function callHelper(
  context: Context,
  helper: string,
  names: readonly (string | undefined)[],
  values: readonly unknown[],
): unknown {
  const positional: unknown[] = [];
  let named: Variables | undefined;
  for (let at = 0; at < values.length; at++) {
    const [name, value] = [names[at], toValue(values[at]) as unknown];
    if (name === undefined) positional.push(value);
    else if (name === '__proto__') named = { ...named, [name]: value };
    else (named ??= {})[name] = value;
  }
  return (context as ViewContext).renderState.request.callHelper(helper, positional, named);
}

/** `{% name a, b, key: c %}`. With `do` at the end it takes a body, which becomes one more argument. */
export abstract class HelperTag extends Tag {
  abstract readonly helper: string;
  readonly argumentNames: (string | undefined)[] = [];
  readonly argumentValues: Token[] = [];
  readonly body: Template[] | undefined;

  constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid, parser: Parser) {
    super(token, rest, liquid);
    // With grouping on, an argument can have filters: ('title' | t).
    const tokenizer = new Tokenizer(
      token.input,
      liquid.options.operators,
      token.file,
      [this.tokenizer.p, this.tokenizer.N],
      true,
    );
    for (tokenizer.skipBlank(); !tokenizer.end(); tokenizer.skipBlank()) {
      if (tokenizer.remaining().trim() === 'do') {
        this.body = readBody(token, rest, parser);
        break;
      }
      const argument = tokenizer.readFilterArg();
      const [name, value] = Array.isArray(argument) ? argument : [undefined, argument];
      if (!value && tokenizer.peek() === '=')
        throw tokenizer.error('unexpected "=". Write a named argument with a colon, as in class: "wide"');
      if (!value) throw tokenizer.error('expected a value. Put one that has filters in round brackets');
      this.argumentNames.push(name?.replace(/^(['"])(.*)\1$/s, '$2'));
      this.argumentValues.push(value);
      tokenizer.skipBlank();
      if (tokenizer.peek() === ',') tokenizer.advance();
    }
  }

  *render(context: ViewContext, emitter: Emitter): Generator<unknown, void, unknown> {
    const values: unknown[] = [];
    for (const value of this.argumentValues) values.push(yield evalToken(value, context));
    if (this.body)
      values.push(context.block((yield this.liquid.renderer.renderTemplates(this.body, context)) as string));
    emitter.write(context.print(yield callHelper(context, this.helper, this.argumentNames, values)));
  }
}

function readBody(opening: TagToken, rest: TopLevelToken[], parser: Parser): Template[] {
  const body: Template[] = [];
  for (let token = rest.shift(); token; token = rest.shift()) {
    if (TypeGuards.isTagToken(token) && token.name === `end${opening.name}`) return body;
    body.push(parser.parseToken(token, rest));
  }
  throw new Error(`tag ${opening.getText()} not closed`);
}

/** Returns the name of the helper that a filter stands for, if it stands for one. */
export function helperOf(filter: Handler): string | undefined {
  return helperFilters.get(filter);
}

const helperFilters = new WeakMap<Handler, string>();

/** `{{ a | name: b, key: c }}` */
function filterFor(helper: string): Handler {
  const filter: Handler = function (value, ...args) {
    // liquidjs passes a named argument as a pair, and only the token tells that from a list.
    const isPair = (at: number): boolean => Array.isArray(this.token.args[at]);
    const names = args.map((arg, at) => (isPair(at) ? (arg as [string])[0] : undefined));
    const values = args.map((arg, at) => (isPair(at) ? (arg as [string, unknown])[1] : arg));
    return callHelper(this.context, helper, [undefined, ...names], [value, ...values]);
  };
  helperFilters.set(filter, helper);
  return filter;
}

/** Built-in helpers that give way to a tag or filter of their name from `configureLiquid`. */
const replaceableHelpers = new Set(['form', 'formField', 'formSummary', 'paginationControl']);

/** Makes every helper both a tag and a filter. */
export function registerHelpers(liquid: Liquid, names: readonly string[]): void {
  for (const name of names) {
    if (replaceableHelpers.has(name) && (liquid.tags[liquidName(name)] || liquid.filters[liquidName(name)])) continue;
    liquid.registerTag(
      liquidName(name),
      class extends HelperTag {
        readonly helper = name;
      },
    );
    liquid.registerFilter(liquidName(name), filterFor(name));
  }
}
