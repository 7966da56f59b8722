// Runs generators like async functions, but stays synchronous until one yields a promise.
import type { MaybePromise } from '../../maybe-promise.js';

/** A generator that has `yield` where an async function would have `await`, as liquidjs's own have. */
export type Work<Result = void> = Generator<unknown, Result, unknown>;

type Candidate = Partial<Work & PromiseLike<unknown>>;

/** Whether an object may be something to wait for. `settle` has the last word. */
export function isPending(value: object | null): boolean {
  if (value === null || Array.isArray(value)) return false;
  return typeof (value as Candidate).then === 'function' || typeof (value as Candidate).next === 'function';
}

/** Returns the value of a thenable or a generator, or a promise of it. Anything else is returned as it is. */
export function settle(value: unknown): MaybePromise<unknown> {
  if (typeof value !== 'object' || !isPending(value)) return value;
  const it = value as Candidate;
  if (typeof it.then === 'function') return Promise.resolve(value).then(settle);
  return typeof it.throw === 'function' && typeof it.return === 'function' ? run(value as Work) : value;
}

/** Runs a generator to its end. `timeLimit` is checked after each wait, and its error is thrown inside the generator. */
export function run<Result>(work: Work<Result>, timeLimit?: { check(): void }): MaybePromise<Result> {
  const outcome = advance(work, work.next());
  return (outcome instanceof Waiting ? finish(work, outcome, timeLimit) : outcome) as MaybePromise<Result>;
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
async function finish(work: Work<unknown>, first: Waiting, timeLimit?: { check(): void }): Promise<unknown> {
  let outcome: unknown = first;
  while (outcome instanceof Waiting) {
    let value: unknown;
    try {
      value = await outcome.promise;
      timeLimit?.check();
    } catch (error) {
      outcome = advance(work, work.throw(error));
      continue;
    }
    outcome = advance(work, work.next(value));
  }
  return outcome;
}
