import type { Data } from './data.js';

const forbidden = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
// Only what every edition of XML 1.0 takes, so that PHP's and Python's parsers agree. A colon would name a namespace.
const safeName = /^[A-Za-z_À-ÖØ-öø-ÿ][\w.\-À-ÖØ-öø-ÿ]*$/;
const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML has no way to write most control characters, not even escaped. */
export const replaceInvalidCharacters = (text: string): string => text.replace(forbidden, '\uFFFD');

function escape(text: string, special: RegExp): string {
  return replaceInvalidCharacters(text).replace(special, (it) => entities[it] ?? `&#${it.charCodeAt(0)};`);
}

function contentOf(data: Data): string {
  if (data === null) return '';
  if (Array.isArray(data)) return data.map((item) => element('item', item)).join('');
  // A parser would turn a bare carriage return into a line feed.
  if (typeof data !== 'object') return escape(String(data), /[&<>\r]/g);
  return Object.entries(data)
    .map(([key, value]) => element(key, value))
    .join('');
}

function element(key: string, data: Data): string {
  const [name, attribute] = safeName.test(key) ? [key, ''] : ['entry', ` key="${escape(key, /[&<>"\t\n\r]/g)}"`];
  const content = contentOf(data);
  return content === '' ? `<${name}${attribute}/>` : `<${name}${attribute}>${content}</${name}>`;
}

export function xmlResponse(exception: Data, returned: Data): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('response', { exception, return: returned })}\n`;
}
