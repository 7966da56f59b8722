import { ForecourtError, suggest } from '../../kernel/index.js';

export const invalid = (message: string): ForecourtError => new ForecourtError('ARGUMENT_INVALID', message);

/** A misspelt option would let a test pass for the wrong reason. */
export function checkOptions(what: string, options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || !options || Symbol.iterator in options)
    throw invalid(`${what} takes an object of options. Choose from ${known.join(', ')}.`);
  const stray = Object.keys(options).find((name) => !known.includes(name));
  if (stray !== undefined) throw invalid(`${what} has no option "${stray}". ${suggest(stray, known)}`);
}

export function toUrl(given: string | URL, origin: string): URL {
  // Joined as text, so that `//name` stays a path.
  const url = URL.parse(String(given).startsWith('/') ? origin + String(given) : String(given));
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw invalid(`"${String(given)}" is no address. Begin it with /, http:// or https://.`);
}

/** One set of headers with names in lower case. Later ones win. */
export function mergeHeaders(...sets: (object | undefined)[]): Record<string, string> {
  const entries = sets.flatMap((set) => Object.entries(set ?? {}) as [string, string][]);
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), value]));
}
