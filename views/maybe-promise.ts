/** Rendering stays synchronous until it meets a promise. Only a native one means that it has to wait. */
export type Eventual<Value = void> = Value | Promise<Value>;

export function whenDone<Value, Result>(
  value: Eventual<Value>,
  next: (value: Value) => Eventual<Result>,
): Eventual<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
