import {
  type Expression,
  evalToken,
  type Filter,
  type Hash,
  isTruthy,
  type Liquid,
  type Token,
  TypeGuards,
  toValue,
  Value,
  type PropertyAccessToken,
  type RangeToken,
} from 'liquidjs';
import { blankVariables } from '../../engine.js';
import type { ViewContext } from '../context.js';
import type { Handler } from '../markup-filters.js';
import { andThen, type Evaluate, type MaybePromise, inTurn, settle } from './eventual.js';
import { compileComputedPath, compilePath } from './variables.js';

type Comparison = (left: number, right: number) => boolean;
type Operator = (...args: unknown[]) => unknown;

const isPrimitive = (value: unknown): boolean =>
  value === null || (typeof value !== 'object' && typeof value !== 'function');
const holds = (value: unknown): boolean => value !== false && value !== undefined && value !== null;

/** What the operators come to where neither side is an object, which could compare itself. */
const onPrimitives: Readonly<Record<string, Comparison | undefined>> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '>': (left, right) => left > right,
  '<=': (left, right) => left <= right,
  '>=': (left, right) => left >= right,
  and: (left, right) => holds(left) && holds(right),
  or: (left, right) => holds(left) || holds(right),
};

export function operate(name: string, left: unknown, right: unknown, context: ViewContext): MaybePromise<unknown> {
  const quick = isPrimitive(left) && isPrimitive(right) && onPrimitives[name];
  if (quick) return quick(left as number, right as number);
  return settle((context.opts.operators[name] as Operator)(left, right, context));
}

function compileRange({ lhs, rhs }: RangeToken, liquid: Liquid): Evaluate {
  return andThen(inTurn([lhs, rhs].map((end) => plain(compileToken(end, liquid)))), (ends, context) => {
    const [low, high] = (ends as number[]).map(Math.trunc) as [number, number];
    context.memoryLimit.use(high - low + 1);
    return Array.from({ length: high - low + 1 }, (_, at) => low + at);
  });
}

function compileAccess(token: PropertyAccessToken, liquid: Liquid): Evaluate {
  if (token.literalPath?.length) return compilePath(token, token.literalPath);
  const keys = inTurn(token.props.map((key) => plain(compileToken(key, liquid))));
  return compileComputedPath(token, keys, token.variable && compileToken(token.variable, liquid));
}

export function compileToken(token: Token | undefined, liquid: Liquid): Evaluate {
  if (!token) return () => undefined;
  if ('content' in token) {
    const { content } = token;
    return () => content;
  }
  if (TypeGuards.isPropertyAccessToken(token)) return compileAccess(token, liquid);
  if (TypeGuards.isRangeToken(token)) return compileRange(token, liquid);
  // Filters in brackets. An unknown one is an error only if it is reached.
  const isKnown = TypeGuards.isFilteredValueToken(token) && token.filters.every(({ name }) => name in liquid.filters);
  return isKnown ? compileValue(new Value(token, liquid), liquid) : (context) => settle(evalToken(token, context));
}

function compileExpression(expression: Expression, liquid: Liquid): Evaluate {
  const interpreted: Evaluate = (context) => settle(expression.evaluate(context, false));
  const operands: Evaluate[] = [];
  for (const token of expression.postfix) {
    if (!TypeGuards.isOperatorToken(token)) {
      operands.push(compileToken(token, liquid));
      continue;
    }
    const { operator } = token;
    const arity = operator === 'not' ? 1 : 2;
    if (operands.length < arity) return interpreted;
    const sides = inTurn(operands.splice(-arity));
    operands.push(
      arity === 1
        ? andThen(sides, ([value], context) => settle((context.opts.operators.not as Operator)(value, context)))
        : andThen(sides, (both, context) => operate(operator, both[0], both[1], context)),
    );
  }
  // liquidjs accepts operands that no operator joins, and has its own view of them.
  return operands.length === 1 ? (operands[0] as Evaluate) : interpreted;
}

interface FilterParts {
  readonly handler: Handler;
  readonly token: { readonly args: readonly unknown[] };
  readonly liquid: Liquid;
}

export const handlerOf = (filter: Filter | undefined): Handler | undefined =>
  (filter as FilterParts | undefined)?.handler;

function compileFilter(input: Evaluate, filter: Filter): Evaluate {
  const { handler, token, liquid } = filter as unknown as FilterParts;
  const call = (value: unknown, context: ViewContext, args: readonly unknown[]): MaybePromise<unknown> => {
    context.renderState.spend();
    const self = { context, token, liquid };
    if (args.length > 1) return settle(handler.call(self, value, ...args));
    return settle(args.length === 0 ? handler.call(self, value) : handler.call(self, value, args[0]));
  };
  if (filter.args.every((arg) => 'content' in arg)) {
    const constants = filter.args.map(({ content }) => content);
    const later = async (value: Promise<unknown>, context: ViewContext): Promise<unknown> =>
      call(await value, context, constants);
    return (context) => {
      const value = input(context);
      return value instanceof Promise ? later(value, context) : call(value, context, constants);
    };
  }
  const args = filter.args.map((arg) =>
    Array.isArray(arg) ? andThen(compileToken(arg[1], liquid), (it) => [arg[0], it]) : compileToken(arg, liquid),
  );
  return andThen(inTurn([input, ...args]), (values, context) => call(values[0], context, values.slice(1)));
}

export function compileValue({ initial, filters }: Pick<Value, 'initial' | 'filters'>, liquid: Liquid): Evaluate {
  return filters.reduce(compileFilter, compileExpression(initial, liquid));
}

/** A Drop gives way to its value. */
export function plain(evaluate: Evaluate): Evaluate {
  return andThen(evaluate, (value) => (isPrimitive(value) ? value : settle(toValue(value))));
}

export function compileCondition(value: Value, liquid: Liquid): Evaluate<boolean> {
  return andThen(plain(compileValue(value, liquid)), (it, context) =>
    isPrimitive(it) ? holds(it) : isTruthy(it, context),
  );
}

/** A tag's named arguments. One with no value is true. */
export function compileHash({ hash }: Hash, liquid: Liquid): { names: string[]; values: Evaluate<unknown[]> } {
  const values = Object.values(hash).map((token): Evaluate => (token ? compileToken(token, liquid) : () => true));
  return { names: Object.keys(hash), values: inTurn(values) };
}

export function compileHashAsObject(hash: Hash, liquid: Liquid): Evaluate<Record<string, unknown>> {
  const { names, values } = compileHash(hash, liquid);
  return andThen(values, (all) => {
    const object = blankVariables();
    for (let at = 0; at < names.length; at++) object[names[at] as string] = all[at];
    return object;
  });
}
