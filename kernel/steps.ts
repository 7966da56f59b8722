/** A generator that has `yield` where an async function would have `await`. */
export type Steps<Result = void> = Generator<unknown, Result, unknown>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Runs a generator like an async function, but returns a promise only if the generator yielded one. */
export function runSteps(steps: Steps<unknown>): Promise<void> | undefined {
  return resume(steps, steps.next());
}

function resume(steps: Steps<unknown>, from: IteratorResult<unknown>): Promise<void> | undefined {
  let step = from;
  while (!step.done && !isThenable(step.value)) step = steps.next(step.value);
  if (step.done) return undefined;
  return Promise.resolve(step.value).then(
    (value) => resume(steps, steps.next(value)),
    (error) => resume(steps, steps.throw(error)),
  );
}
