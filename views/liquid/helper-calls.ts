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
  type TopLevelToken,
} from 'liquidjs';
import { CacheTag, cacheHelper } from './cache-tag.js';
import type { ViewContext } from './context.js';
import type { Handler } from './markup-filters.js';
import { readArguments, readBody, splitArguments } from './tag-arguments.js';

/** `headScript` is `head_script` in a template. */
export const liquidName = (name: string): string => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/** `names` has, for each value, its name or nothing. */
function callHelper(
  context: Context,
  helper: string,
  names: readonly (string | undefined)[],
  values: readonly unknown[],
): unknown {
  const [positional, named] = splitArguments(names, values);
  return (context as ViewContext).renderState.request.callHelper(helper, positional, named);
}

/** `{% name a, b, key: c %}`. With `do` at the end it takes a body, which becomes one more argument. */
export abstract class HelperTag extends Tag {
  abstract readonly helper: string;
  readonly argumentNames: (string | undefined)[];
  readonly argumentValues: Token[];
  readonly body: Template[] | undefined;

  constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid, parser: Parser) {
    super(token, rest, liquid);
    const { names, values, hasBody } = readArguments(token, this.tokenizer, liquid);
    this.argumentNames = names;
    this.argumentValues = values;
    this.body = hasBody ? readBody(token, rest, parser) : undefined;
  }

  *render(context: ViewContext, emitter: Emitter): Generator<unknown, void, unknown> {
    const values: unknown[] = [];
    for (const value of this.argumentValues) values.push(yield evalToken(value, context));
    if (this.body)
      values.push(context.block((yield this.liquid.renderer.renderTemplates(this.body, context)) as string));
    emitter.write(context.print(yield callHelper(context, this.helper, this.argumentNames, values)));
  }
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
const replaceableHelpers = new Set([
  'form',
  'formField',
  'formSummary',
  'paginationControl',
  'plural',
  'formatNumber',
  'formatMoney',
  'formatDate',
  'timeAgo',
]);

/** Makes every helper both a tag and a filter. */
export function registerHelpers(liquid: Liquid, names: readonly string[]): void {
  // An application's own tag or helper named `cache` wins.
  if (names.includes(cacheHelper) && !liquid.tags.cache) liquid.registerTag('cache', CacheTag);
  for (const name of names) {
    if (name === cacheHelper) continue;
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
