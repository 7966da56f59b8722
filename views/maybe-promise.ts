/** Rendering stays synchronous until it meets a promise. Only a native one means that it has to wait. */
export type MaybePromise<Value = void> = Value | Promise<Value>;

export function whenDone<Value, Result>(
  value: MaybePromise<Value>,
  next: (value: Value) => MaybePromise<Result>,
): MaybePromise<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
