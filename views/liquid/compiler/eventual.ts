import type { MaybePromise } from '../../maybe-promise.js';
import type { ViewContext } from '../context.js';

export type { MaybePromise };

export type Evaluate<Value = unknown> = (context: ViewContext) => MaybePromise<Value>;

/** A generator that has `yield` where an async function would have `await`, as liquidjs's own have. */
export type Work<Result = void> = Generator<unknown, Result, unknown>;

/** What liquidjs would wait for, a thenable or a generator, as its value or as a promise of that. */
export function settle(value: unknown): MaybePromise<unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const it = value as Partial<Work & PromiseLike<unknown>>;
  if (typeof it.then === 'function') return Promise.resolve(value).then(settle);
  const isWork = typeof it.next === 'function' && typeof it.throw === 'function' && typeof it.return === 'function';
  return isWork ? run(value as Work) : value;
}

export function run<Result>(work: Work<Result>): MaybePromise<Result> {
  const outcome = advance(work, work.next());
  return (outcome instanceof Waiting ? finish(work, outcome) : outcome) as MaybePromise<Result>;
}

class Waiting {
  constructor(readonly promise: Promise<unknown>) {}
}

function advance(work: Work<unknown>, from: IteratorResult<unknown>): unknown {
  let step = from;
  while (!step.done) {
    let value: unknown;
    try {
      value = settle(step.value);
    } catch (error) {
      step = work.throw(error);
      continue;
    }
    if (value instanceof Promise) return new Waiting(value);
    step = work.next(value);
  }
  return settle(step.value);
}

/** A loop and not a chain of promises, so that 20,000 waits hold no more memory than one. */
async function finish(work: Work<unknown>, first: Waiting): Promise<unknown> {
  let outcome: unknown = first;
  while (outcome instanceof Waiting) {
    const step = await outcome.promise.then(
      (value) => work.next(value),
      (error: unknown) => work.throw(error),
    );
    outcome = advance(work, step);
  }
  return outcome;
}

/** Evaluates, and goes on with the value: at once if it is there. */
export function andThen<Value, Result, Extra = void>(
  evaluate: Evaluate<Value>,
  next: (value: Value, context: ViewContext, extra: Extra) => MaybePromise<Result>,
): (context: ViewContext, extra: Extra) => MaybePromise<Result> {
  const later = async (value: Promise<Value>, context: ViewContext, extra: Extra): Promise<Result> =>
    next(await value, context, extra);
  return (context, extra) => {
    const value = evaluate(context);
    return value instanceof Promise ? later(value, context, extra) : next(value, context, extra);
  };
}

/** Evaluates each in turn. */
export function inTurn(all: readonly Evaluate[]): Evaluate<unknown[]> {
  const from = (start: number, values: unknown[], context: ViewContext): MaybePromise<unknown[]> => {
    for (let at = start; at < all.length; at++) {
      const value = (all[at] as Evaluate)(context);
      if (value instanceof Promise) return later(value, at, values, context);
      values[at] = value;
    }
    return values;
  };
  const later = async (
    value: Promise<unknown>,
    at: number,
    values: unknown[],
    context: ViewContext,
  ): Promise<unknown[]> => from(at + 1, values.with(at, await value), context);
  return (context) => from(0, new Array<unknown>(all.length), context);
}
