/** Rejects with `overdue()` if the work has not settled in `timeout` milliseconds. The work itself goes on. */
export function withTimeout<Result>(
  work: Result | Promise<Result>,
  timeout: number,
  overdue = (): Error => new Error(`no answer in ${timeout} ms`),
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(overdue()), timeout);
  });
  return Promise.race([work, silence]).finally(() => clearTimeout(timer));
}
