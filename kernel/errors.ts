import { inspect } from 'node:util';

interface Details extends ErrorOptions {
  /** The HTTP status that suits the error. */
  status?: number;
  /** The visitor's own input is at fault, so even a production page may show the message. */
  badInput?: boolean;
}

/** An error with a stable code. Its message names the culprit, what was found and the next step. */
export class ForecourtError extends Error {
  /** The class's name, for logs. */
  override name = 'ForecourtError';
  /** What went wrong, as a constant that programs can test, such as `NO_ROUTE`. */
  readonly code: string;
  /** The HTTP status that suits the error, if it has one. */
  readonly status: number | undefined;
  /** The message, if the visitor may see it. */
  readonly publicMessage: string | undefined;

  constructor(code: string, message: string, details: Details = {}) {
    super(`${code}: ${message}`, details);
    this.code = code;
    this.status = details.status;
    this.publicMessage = details.badInput ? message : undefined;
  }

  /** The message without its code, for use in another error's message. */
  get detail(): string {
    return this.message.replace(`${this.code}: `, '');
  }
}

export function toError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  return new ForecourtError('NON_ERROR_THROWN', `${inspect(thrown)} was thrown. Throw an Error.`, { cause: thrown });
}

/** Returns the known name that equals `name`, or that `name` seems to be a misspelling of. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name)) return name;
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
  const wanted = letters(name);
  return known.find((it) => letters(it) === wanted) ?? known.find((it) => isNearMiss(letters(it), wanted));
}

/** Returns a hint for an error message: `Did you mean "…"?`, or else a list of the known names. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  const near = nearest(name, names);
  if (near !== undefined) return `Did you mean "${near}"?`;
  return `Known: ${names.slice(0, 20).join(', ') || 'none'}${names.length > 20 ? ', …' : '.'}`;
}

function isNearMiss(a: string, b: string): boolean {
  const shorter = Math.min(a.length, b.length);
  let shared = 0;
  while (shared < shorter && a[shared] === b[shared]) shared++;
  for (let back = -1; shared < shorter && a.at(back) === b.at(back); back--) shared++;
  const swapped = shared > 1 && [...a].sort().join() === [...b].sort().join();
  return (shared > 2 || swapped) && Math.max(a.length, b.length) - shared <= 2;
}
