// Values as URLs, or as parts of one.
import { asBrowsersRead, excerptOf, harmlessUrl, isSafeUrl } from '../../safe-url.js';
import type { UrlTreatment } from './treatment.js';
import type { ValueKind } from './value-kinds.js';

export type Encode = (text: string) => string;
/** Logs that a value was not printed as it was given. */
export type Report = (problem: string) => void;

const percent = (text: string): string =>
  Array.from(Buffer.from(text), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');
const encoding =
  (unsafe: RegExp): Encode =>
  (text) =>
    text.replace(unsafe, percent);

const inQuery = encoding(/[^\w.~-]+/g);
const inPath = encoding(/[^\w.~/:@+=,;-]+/g);
const inListedPath = encoding(/[^\w.~/:@+=-]+/g);
const encodedAlready = encoding(/[^\w.~%+*!()-]+/g);

export function replaced(text: string, report: Report): string {
  report(`the URL ${excerptOf(text)} has an unsafe scheme, and was replaced. If you trust it, add "| raw"`);
  return harmlessUrl;
}

/** Checks a value that a URL starts with, or may start with. */
function checking({ part, around, isList, isImage }: UrlTreatment, report: Report): Encode {
  const texts = around.length > 0 ? around : [['', ''] as const];
  const isSafe = (url: string): boolean => texts.every(([before, after]) => isSafeUrl(before + url + after, isImage));
  const isFirst = part === 'start' && texts.every(([before]) => before === '');
  return (text) => {
    if (isSafe(text) && (!isList || text.split(/[\s,;]+/).every(isSafe))) return text;
    const harmless = replaced(text, report);
    // After other text, its colon would complete a scheme.
    return isFirst ? harmless : harmless.replace(':', '-');
  };
}

/** After a value that may have begun a scheme, a colon must not end one. Encoded, it still reads the same in a path. */
function continuing(url: UrlTreatment, report: Report): Encode {
  const check = checking(url, report);
  return (text) => {
    const start = /^[a-z\d+.-]*:/i.exec(asBrowsersRead(text))?.[0];
    if (start === undefined || (/^[a-z]/i.test(start) && isSafeUrl(text, url.isImage))) return check(text);
    report(`the colon in ${excerptOf(text)} could end an unsafe scheme, and was encoded. If you trust it, add "| raw"`);
    return text.replace(':', '%3A');
  };
}

export function urlEncoder(url: UrlTreatment, kind: ValueKind, report: Report): Encode {
  const { part } = url;
  if (part === 'start') return checking(url, report);
  if (part === 'open') return continuing(url, report);
  // Before an `@`, the template's own host would become a user's name.
  if (part === 'host') return (text) => text.replace(/^[^/?#]*/, (host) => host.replace(/[@\\]/g, percent));
  if (kind === 'encoded') return encodedAlready;
  if (part === 'query') return inQuery;
  const encode: Encode = kind === 'url' || kind === 'base' ? (text) => text : url.isList ? inListedPath : inPath;
  // A second slash would start a host.
  return part === 'root' ? (text) => encode(text).replace(/^[/\\]/, percent) : encode;
}
