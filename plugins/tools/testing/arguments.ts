import { ForecourtError } from '../../../kernel/index.js';

export const invalid = (message: string): ForecourtError => new ForecourtError('ARGUMENT_INVALID', message);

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
