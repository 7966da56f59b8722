type Fields = Record<string, unknown>;

const isErrorLike = (value: unknown): value is Fields => typeof (value as Error | undefined)?.message === 'string';

/** An error as the fields of a line, in pino's format. pino's own serialiser writes to the error, which may be frozen. */
export function serializeError(error: unknown, above: readonly unknown[] = []): unknown {
  if (!isErrorLike(error)) return error;
  if (above.includes(error)) return '[Circular]';
  const inner = (value: unknown): unknown => serializeError(value, [...above, error]);
  const { constructor, name, message, stack, errors, cause } = error;
  const fields: Fields = {
    type: typeof constructor === 'function' ? constructor.name : name,
    message,
    stack,
    aggregateErrors: Array.isArray(errors) ? errors.map(inner) : undefined,
    cause: isErrorLike(cause) ? inner(cause) : undefined,
  };
  for (const key in error) fields[key] ??= inner(error[key]);
  return fields;
}
