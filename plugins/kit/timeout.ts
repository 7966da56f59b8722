/** Rejects with `createError()` if the work has not settled in `timeout` milliseconds. The work itself goes on. */
export function withTimeout<Result>(
  work: Result | Promise<Result>,
  timeout: number,
  createError = (): Error => new Error(`no answer in ${timeout} ms`),
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(createError()), timeout);
  });
  return Promise.race([work, expiry]).finally(() => clearTimeout(timer));
}
