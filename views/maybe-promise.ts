/** A value, or a native promise of it. Rendering uses this to stay synchronous until it has to wait. */
export type MaybePromise<Value = void> = Value | Promise<Value>;

/** Calls `next` with a value: at once, or if it is a promise, when that resolves. */
export function whenDone<Value, Result>(
  value: MaybePromise<Value>,
  next: (value: Value) => MaybePromise<Result>,
): MaybePromise<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
