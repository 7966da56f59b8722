import {
  type Expression,
  type Filter,
  type FilteredValueToken,
  type Liquid,
  type PropertyAccessToken,
  type Token,
  Tokenizer,
  TypeGuards,
  Value,
} from 'liquidjs';
import { partsOf } from '../compiler/describe-values.js';
import { Conditional } from '../conditional.js';
import { type Handler, standardFilters } from '../markup-filters.js';
import { parseNumber } from './numbers.js';
import { expressionOf, filtered, type FilterToken, filterToken, group, literal, path } from './tokens.js';
import { isSet, toBool } from './values.js';

/** Liquid's filters that stand for PHP's operators. */
const operatorFilters = new Set(['plus', 'minus', 'times', 'divided_by', 'modulo', 'append', 'prepend']);
/** The filters that choose between values, with their tests and how many arguments they take. */
const choices = new Map([
  ['php_if', { test: toBool, count: 2 }],
  ['php_or', { test: toBool, count: 1 }],
  ['php_coalesce', { test: isSet, count: 1 }],
]);

const contentOf = (token: Token | undefined): unknown => (token && 'content' in token ? token.content : undefined);
const isEmptyOrBlank = (token: Token): boolean =>
  TypeGuards.isLiteralToken(token) && /^(empty|blank)$/.test(token.getText());

/** Whether Liquid reads this key as PHP does. It has its own ideas about positions, and about the members of lists. */
function isOrdinaryKey(token: Token): boolean {
  const key = contentOf(token);
  return typeof key === 'string' && !/^(-?\d+|size|first|last)$/.test(key) && !(key in Array.prototype);
}

/** Rewrites liquidjs's values so that they follow PHP's rules. The filters named `php:…` are in `operators.ts`. */
export class ValueRewriter {
  readonly #liquid: Liquid;

  constructor(liquid: Liquid) {
    this.#liquid = liquid;
  }

  /** Rewrites a tag's or an output's value in place. */
  rewrite(value: Value): void {
    const escaping = this.#takeEscaping(value);
    const filters = value.filters.map((filter) => partsOf(filter).token as FilterToken);
    const token = this.#group(group(value.initial.postfix[0] as Token, value.initial, filters));
    Object.assign(value, new Value(token, this.#liquid));
    value.filters.push(...escaping);
  }

  /** Adds a filter after those that the template wrote. */
  addFilter(value: Value, name: string, args: Token[] = []): void {
    // A filter that the application has marked `raw` has to stay last.
    if (name === 'php:echo' && value.filters.at(-1)?.raw) return;
    const escaping = this.#takeEscaping(value);
    const { filters } = new Value(filtered(value.initial.postfix[0] as Token, name, ...args), this.#liquid);
    value.filters.push(...filters, ...escaping);
  }

  token(token: Token): Token {
    if (TypeGuards.isFilteredValueToken(token)) return this.#group(this.#withNot(token));
    if (TypeGuards.isPropertyAccessToken(token)) return this.#path(token);
    if (TypeGuards.isNumberToken(token)) return literal(token, parseNumber(token.getText()));
    if (TypeGuards.isRangeToken(token))
      return Object.assign(token, { lhs: this.token(token.lhs), rhs: this.token(token.rhs) });
    return token;
  }

  /** liquidjs puts the escaping last among an output's filters. */
  #takeEscaping({ filters }: Value): Filter[] {
    const last = filters.at(-1);
    return last && partsOf(last).handler === this.#liquid.options.outputEscape ? filters.splice(-1) : [];
  }

  /** liquidjs takes a `not` just after an opening bracket for a variable. */
  #withNot(token: FilteredValueToken): FilteredValueToken {
    if (!/^\(\s*not[\s(]/.test(token.getText()) || token.initial.postfix[0]?.getText() !== 'not') return token;
    const { input, file, begin, end } = token;
    return new Tokenizer(input, this.#liquid.options.operators, file, [begin + 1, end - 1], true).readFilteredValue();
  }

  #group(token: FilteredValueToken): FilteredValueToken {
    let result = group(token, this.#operations(token.initial));
    for (const filter of token.filters) {
      const args = filter.args.map((arg) =>
        Array.isArray(arg) ? [arg[0], arg[1] && this.token(arg[1])] : this.token(arg),
      ) as FilterToken['args'];
      // Only the application's filters are own properties under these names.
      const choice = Object.hasOwn(this.#liquid.filters, filter.name) ? undefined : choices.get(filter.name);
      if (choice?.count === args.length && !args.some(Array.isArray)) {
        const [alternative, consequent] = (args as Token[]).toReversed();
        result = group(token, new Conditional(result, choice.test, consequent, alternative as Token));
      } else result.filters.push(...this.#filters(filter, args));
    }
    return result;
  }

  #filters(filter: FilterToken, args: FilterToken['args']): FilterToken[] {
    const { name } = filter;
    const isStandard = standardFilters.has(this.#liquid.filters[name] as Handler);
    if (name === 'raw' || (isStandard && operatorFilters.has(name))) return [filterToken(filter, `php:${name}`, args)];
    const same = filterToken(filter, name, args);
    return isStandard && name === 'escape' ? [filterToken(filter, 'php:echo'), same] : [same];
  }

  #operations({ postfix }: Expression): Expression {
    const stack: Token[] = [];
    for (const token of postfix) {
      if (!TypeGuards.isOperatorToken(token)) stack.push(this.token(token));
      else {
        const count = token.operator === 'not' ? 1 : 2;
        if (stack.length < count) throw syntaxError(token, `"${token.operator}" lacks a value`);
        const [left, right] = stack.splice(-count) as [Token, Token];
        stack.push(this.#operation(token, left, right));
      }
    }
    if (stack[1]) throw syntaxError(stack[1], 'expected an operator or a filter');
    return expressionOf(...stack);
  }

  #operation(token: Token, left: Token, right: Token): Token {
    const operator = token.getText();
    if (operator === 'not') return filtered(left, 'php:not');
    if (operator === 'and')
      return group(left, new Conditional(left, toBool, filtered(right, 'php:bool'), literal(token, false)));
    if (operator === 'or')
      return group(left, new Conditional(left, toBool, literal(token, true), filtered(right, 'php:bool')));
    const isLiquids = !(`php:${operator}` in this.#liquid.filters) || [left, right].some(isEmptyOrBlank);
    return isLiquids ? group(left, expressionOf(left, token, right)) : filtered(left, `php:${operator}`, right);
  }

  /** As much of a path as Liquid reads rightly stays a path, which is faster and says more to the compiler. */
  #path(token: PropertyAccessToken): Token {
    const keys = token.props.map((key) => this.token(key));
    let start = token.variable && this.token(token.variable);
    let pending = start ? [] : keys.splice(0, 1);
    const name = contentOf(pending[0]);
    const soFar = (): Token => (start && pending.length === 0 ? start : path(token, start, pending));
    if (name === 'size') [start, pending] = [filtered(literal(token, name), 'php:variable'), []];

    const isLoop = name === 'forloop' || name === 'tablerowloop';
    for (const key of keys) {
      if (name === 'forloop' && contentOf(key) === 'key') [start, pending] = [filtered(soFar(), 'php:key'), []];
      else if (isLoop || isOrdinaryKey(key)) pending.push(key);
      else [start, pending] = [filtered(soFar(), 'php:at', key), []];
    }
    return soFar();
  }
}

function syntaxError({ input, file, begin, end }: Token, message: string): Error {
  return new Tokenizer(input, undefined, file, [begin, end]).error(message);
}
