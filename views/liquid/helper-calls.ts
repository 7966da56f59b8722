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
import type { Surroundings } from '../engine.js';
import { CacheTag, cacheHelper } from './cache-tag.js';
import type { ViewContext } from './context.js';
import type { Handler } from './markup-filters.js';
import { liquidName } from './names.js';
import { readArguments, readBody, splitArguments } from './tag-arguments.js';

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
  /** Prints the result, where the usual escaping is not right for the tag's place. */
  escape: ((value: unknown) => string) | undefined;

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
    const result = yield callHelper(context, this.helper, this.argumentNames, values);
    emitter.write(this.escape ? this.escape(result) : context.print(result));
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

/** Runs `parse` with every unknown filter standing for the helper of its name, which may not exist yet. */
export function withLateHelpers<Result>(liquid: Liquid, parse: () => Result): Result {
  const { filters } = liquid;
  const helperName = (name: string): string => name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  const late = new Proxy(filters, {
    get: (_, name: string) => filters[name] ?? (name.startsWith('php_') ? undefined : filterFor(helperName(name))),
  });
  Object.assign(liquid, { filters: late });
  try {
    return parse();
  } finally {
    Object.assign(liquid, { filters });
  }
}

/** Makes every helper both a tag and a filter. */
export function registerHelpers(liquid: Liquid, { helperNames, replaceableHelperNames }: Surroundings): void {
  // An application's own tag or helper named `cache` wins.
  if (helperNames.includes(cacheHelper) && !liquid.tags.cache) liquid.registerTag('cache', CacheTag);
  for (const helper of helperNames) {
    if (helper === cacheHelper) continue;
    const name = liquidName(helper);
    if (replaceableHelperNames.has(helper) && (liquid.tags[name] || liquid.filters[name])) continue;
    liquid.registerTag(
      name,
      class extends HelperTag {
        readonly helper = helper;
      },
    );
    liquid.registerFilter(name, filterFor(helper));
  }
}
