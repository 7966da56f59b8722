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
import { Block } from '../markup.js';
import type { ViewContext } from './context.js';
import type { Handler } from './filters.js';

/** `headScript` is `head_script` in a template. */
export const liquidName = (name: string): string => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

function call(context: Context, helper: string, args: readonly [name: string | undefined, value: unknown][]): unknown {
  const positional = args.filter(([name]) => name === undefined).map(([, value]): unknown => toValue(value));
  const named = args.filter(([name]) => name !== undefined).map(([name, value]): unknown[] => [name, toValue(value)]);
  return (context as ViewContext).job.request.callHelper(
    helper,
    positional,
    named.length > 0 ? (Object.fromEntries(named) as Variables) : undefined,
  );
}

/** `{% name a, b, key: c %}`. With `do` at the end it takes a body, which becomes one more argument. */
function tagFor(helper: string): Parameters<Liquid['registerTag']>[1] {
  return class HelperTag extends Tag {
    readonly #args: [name: string | undefined, value: Token][] = [];
    readonly #body: Template[] | undefined;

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
          this.#body = readBody(token, rest, parser);
          break;
        }
        const argument = tokenizer.readFilterArg();
        const [name, value] = Array.isArray(argument) ? argument : [undefined, argument];
        if (!value && tokenizer.peek() === '=')
          throw tokenizer.error('unexpected "=". Write a named argument with a colon, as in class: "wide"');
        if (!value) throw tokenizer.error('expected a value. Put one that has filters in round brackets');
        this.#args.push([name?.replace(/^(['"])(.*)\1$/s, '$2'), value]);
        tokenizer.skipBlank();
        if (tokenizer.peek() === ',') tokenizer.advance();
      }
    }

    *render(context: Context, emitter: Emitter): Generator<unknown, void, unknown> {
      const args: [string | undefined, unknown][] = [];
      for (const [name, value] of this.#args) args.push([name, yield evalToken(value, context)]);
      if (this.#body) {
        const text = (yield this.liquid.renderer.renderTemplates(this.#body, context)) as string;
        args.push([undefined, (context as ViewContext).job.request.html ? new Block(text) : text]);
      }
      const result = yield call(context, helper, args);
      emitter.write((context as ViewContext).print(result));
    }
  };
}

function readBody(opening: TagToken, rest: TopLevelToken[], parser: Parser): Template[] {
  const body: Template[] = [];
  for (let token = rest.shift(); token; token = rest.shift()) {
    if (TypeGuards.isTagToken(token) && token.name === `end${opening.name}`) return body;
    body.push(parser.parseToken(token, rest));
  }
  throw new Error(`tag ${opening.getText()} not closed`);
}

/** `{{ a | name: b, key: c }}` */
function filterFor(helper: string): Handler {
  return function (value, ...args) {
    // liquidjs passes a named argument as a pair, and only the token tells that from a list.
    const given = args.map(
      (arg, at) => (Array.isArray(this.token.args[at]) ? arg : [undefined, arg]) as [string | undefined, unknown],
    );
    return call(this.context, helper, [[undefined, value], ...given]);
  };
}

/** Makes every helper both a tag and a filter. */
export function registerHelpers(liquid: Liquid, names: readonly string[]): void {
  for (const name of names) {
    liquid.registerTag(liquidName(name), tagFor(name));
    liquid.registerFilter(liquidName(name), filterFor(name));
  }
}
