import { inspect } from 'node:util';

interface Details extends ErrorOptions {
  /** The HTTP status that suits the error. */
  status?: number;
  /** The visitor's own input is at fault, so even a production page may show the message. */
  badInput?: boolean;
}

/** An error with a stable code. Its message names the culprit, what was found and the next step. */
export class ForecourtError extends Error {
  override name = 'ForecourtError';
  readonly code: string;
  readonly status: number | undefined;
  readonly publicMessage: string | undefined;

  constructor(code: string, message: string, details: Details = {}) {
    super(`${code}: ${message}`, details);
    this.code = code;
    this.status = details.status;
    this.publicMessage = details.badInput ? message : undefined;
  }

  /** The message without its code, for an error that says more about this one. */
  get detail(): string {
    return this.message.replace(`${this.code}: `, '');
  }
}

/** Throw it from an action to get the 404 page, as if the action did not exist. */
export class NotFoundError extends ForecourtError {
  override name = 'NotFoundError';

  constructor(message = 'Not found', options?: ErrorOptions) {
    super('NOT_FOUND', message, { ...options, status: 404 });
    this.message = message;
  }
}

/** Unwinds the code that ended the response. It is no failure, and nothing reports it. */
export class Halt extends Error {
  override message = 'The response has ended. Let this error pass: it only stops the calling code.';
}

export function toError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  return new ForecourtError('NON_ERROR_THROWN', `${inspect(thrown)} was thrown. Throw an Error.`, { cause: thrown });
}

/** The status of an HTTP error, and 500 for any other. */
export function statusOf(error: Error & { status?: unknown; statusCode?: unknown }): number {
  const status = error.status ?? error.statusCode;
  return typeof status === 'number' && Number.isInteger(status) && status >= 400 && status < 600 ? status : 500;
}

/** The known name that `name` is, or is a misspelling of. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name)) return name;
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
  const wanted = letters(name);
  return known.find((it) => letters(it) === wanted) ?? known.find((it) => differsLittle(letters(it), wanted));
}

/** A sentence for an error message: the known name that `name` is a misspelling of, or else the known names. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  const near = nearest(name, names);
  if (near !== undefined) return `Did you mean "${near}"?`;
  return `Known: ${names.slice(0, 20).join(', ') || 'none'}${names.length > 20 ? ', …' : '.'}`;
}

function differsLittle(a: string, b: string): boolean {
  const shorter = Math.min(a.length, b.length);
  let shared = 0;
  while (shared < shorter && a[shared] === b[shared]) shared++;
  for (let back = -1; shared < shorter && a.at(back) === b.at(back); back--) shared++;
  const swapped = shared > 1 && [...a].sort().join() === [...b].sort().join();
  return (shared > 2 || swapped) && Math.max(a.length, b.length) - shared <= 2;
}
