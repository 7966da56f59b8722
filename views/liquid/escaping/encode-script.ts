// Values as JavaScript. Nothing that these return can end a string, a comment or the element around the script.
import { Drop } from 'liquidjs';
import { ScriptJson, scriptSafe } from '../../format.js';
import { toText } from '../../markup.js';

export const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

const shortEscapes: Readonly<Record<string, string>> = {
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\\': '\\\\',
  '/': '\\/',
};

/** The inside of a string, in any of the three quotes or in JSON. */
export function stringContent(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}"'`\\/<>&${\u2028\u2029]/gu, (it) => shortEscapes[it] ?? unicodeEscape(it));
}

/** A pattern that matches just this text. */
export const patternContent = (text: string): string => text.replace(/[^a-z]/gi, unicodeEscape);

/** Leaves out what an object keeps from templates, and keeps what JSON would refuse or lose. */
function visible(this: Record<string, unknown>, key: string, converted: unknown): unknown {
  const given = this[key] as { toLiquid?: () => unknown } | null | undefined;
  const value = typeof given?.toLiquid === 'function' ? given.toLiquid() : converted;
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Set) return [...value];
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Drop ? value.valueOf() : value;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** A value as JSON. `isEncoded` says that a filter has made JSON of it, which is believed only if it parses. */
export function jsonLiteral(value: unknown, isEncoded: boolean): string {
  if (value instanceof ScriptJson) return value.toString();
  if (isEncoded && isJson(toText(value))) return scriptSafe(toText(value));
  const json = (JSON.stringify(value, visible) as string | undefined) ?? 'null';
  return json.replace(/"(?:[^"\\]+|\\.)*"/g, (string) => `"${stringContent(JSON.parse(string) as string)}"`);
}

/** In JavaScript, unlike JSON, a plain `__proto__` key would set the object's prototype. */
export const scriptLiteral = (value: unknown, isEncoded: boolean): string =>
  // The key is found first, as looking back from every character would be quadratic in a run of spaces.
  jsonLiteral(value, isEncoded).replace(/"__proto__":(?<=[{,]\s*"__proto__":)/g, '["__proto__"]:');
