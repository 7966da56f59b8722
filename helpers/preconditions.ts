import type { IncomingHttpHeaders } from 'node:http';

/** What a conditional request is compared with. */
export interface Validators {
  /** A strong entity tag, with its quotes. */
  readonly etag: string;
  /** In milliseconds, rounded down to the second as in the header. */
  readonly lastModified: number;
}

const httpDates = [
  /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/,
  /^\w{6,9}, \d\d-\w{3}-\d\d \d\d:\d\d:\d\d GMT$/,
  /^\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}$/,
];

/** Returns NaN, which fails every comparison, for anything but an HTTP date. `Date.parse` alone would accept "2099". */
function parseDate(header = ''): number {
  if (!httpDates.some((format) => format.test(header))) return NaN;
  return Date.parse(header.endsWith('GMT') ? header : `${header} GMT`);
}

const tagsIn = (header: string): string[] => header.match(/(?:W\/)?"[^"]*"/g) ?? [];

/** Whether an If-None-Match header names an ETag. The comparison is weak: `W/` counts on neither side. */
export function matchesEtag(ifNoneMatch: string, etag: string): boolean {
  const opaque = etag.replace(/^W\//, '');
  return ifNoneMatch === '*' || tagsIn(ifNoneMatch).some((tag) => tag === opaque || tag === `W/${opaque}`);
}

/** Returns the status that replaces the response, if a precondition is false. The order is that of RFC 9110, 13.2.2. */
export function failedPrecondition(
  method: string,
  headers: IncomingHttpHeaders,
  { etag, lastModified }: Validators,
): 304 | 412 | undefined {
  const { 'if-match': match, 'if-none-match': noneMatch } = headers;
  const hasChanged = match
    ? match !== '*' && !tagsIn(match).includes(etag)
    : lastModified > parseDate(headers['if-unmodified-since']);
  if (hasChanged) return 412;

  const isRead = method === 'GET' || method === 'HEAD';
  if (!noneMatch) return isRead && lastModified <= parseDate(headers['if-modified-since']) ? 304 : undefined;
  if (!matchesEtag(noneMatch, etag)) return undefined;
  return isRead ? 304 : 412;
}

/** Whether `Range` counts. `If-Range` must match exactly, or the client would join parts of two versions. */
export function allowsRange(method: string, headers: IncomingHttpHeaders, { etag, lastModified }: Validators): boolean {
  const condition = headers['if-range'];
  if (method !== 'GET') return false;
  return condition === undefined || condition === etag || parseDate(String(condition)) === lastModified;
}
