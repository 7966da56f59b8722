import {
  evalToken,
  type Expression as Postfix,
  type Filter,
  type Hash as ParsedHash,
  type Liquid,
  type Token,
  TypeGuards,
  Value,
} from 'liquidjs';
import { Conditional } from '../conditional.js';
import { helperOf } from '../helper-calls.js';
import type { Handler } from '../markup-filters.js';
import type { Argument, Expression, Hash } from './description.js';

/** liquidjs declares these members private. */
interface FilterParts {
  readonly handler: Handler;
  readonly token: Token;
}

export const partsOf = (filter: Filter): FilterParts => filter as unknown as FilterParts;
export const literal = (value: unknown): Expression => ({ kind: 'literal', value });

/** Describes liquidjs's values as expressions. */
export class ValueDescriber {
  /** How many paths so far have `super` in them. */
  superReads = 0;
  readonly #liquid: Liquid;

  constructor(liquid: Liquid) {
    this.#liquid = liquid;
  }

  /** A value with its filters. */
  value({ initial, filters }: Pick<Value, 'initial' | 'filters'>): Expression {
    return filters.reduce((input, filter) => this.#filter(input, filter), this.#operations(initial));
  }

  token(token: Token | undefined): Expression {
    if (!token) return literal(undefined);
    if ('content' in token) return literal(token.content);
    if (TypeGuards.isRangeToken(token))
      return { kind: 'range', from: this.token(token.lhs), to: this.token(token.rhs) };
    if (TypeGuards.isPropertyAccessToken(token)) {
      if (token.props.some((key) => 'content' in key && key.content === 'super')) this.superReads++;
      const keys = token.props.map((key) => this.token(key));
      return { kind: 'path', start: token.variable && this.token(token.variable), keys, token };
    }
    // Filters in brackets or in a `cycle`. An unknown one is an error only if it is reached.
    if (TypeGuards.isFilteredValueToken(token) && token.filters.every(({ name }) => this.#liquid.filters[name]))
      return this.value(new Value(token, this.#liquid));
    return { kind: 'unknown', evaluate: (context) => evalToken(token, context) };
  }

  /** A tag's named arguments. One with no value is true. */
  hash({ hash }: ParsedHash): Hash {
    return Object.entries(hash).map(([name, token]) => ({ name, value: token ? this.token(token) : literal(true) }));
  }

  #filter(input: Expression, filter: Filter): Expression {
    const { handler, token } = partsOf(filter);
    const args = filter.args.map(
      (arg): Argument =>
        Array.isArray(arg) ? { name: arg[0], value: this.token(arg[1]) } : { name: undefined, value: this.token(arg) },
    );
    const helper = helperOf(handler);
    if (helper === undefined) return { kind: 'filter', name: filter.name, input, args, handler, token };
    return { kind: 'helper', name: helper, args: [{ name: undefined, value: input }, ...args], token };
  }

  #operations(expression: Postfix): Expression {
    if (expression instanceof Conditional) {
      const { subject, test, consequent, alternative } = expression;
      const values = { subject: this.token(subject), alternative: this.token(alternative) };
      return { kind: 'choice', ...values, test, consequent: consequent && this.token(consequent) };
    }
    const unknown: Expression = { kind: 'unknown', evaluate: (context) => expression.evaluate(context, false) };
    const stack: Expression[] = [];
    for (const token of expression.postfix) {
      if (TypeGuards.isOperatorToken(token)) {
        const count = token.operator === 'not' ? 1 : 2;
        if (stack.length < count) return unknown;
        stack.push({ kind: 'operation', operator: token.operator, operands: stack.splice(-count) });
      } else stack.push(this.token(token));
    }
    return stack.length === 1 ? (stack[0] as Expression) : unknown;
  }
}
