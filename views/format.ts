import { Markup, toHtml, toSource } from './markup.js';

/** What a template makes, which decides how its output is escaped. */
export type Format = 'html' | 'json' | 'text';

/** `welcome.txt.liquid` and `welcome.txt` are plain text, and `show.json.liquid` is JSON. */
export function formatOf(name: string): Format {
  if (!/\.(txt|json)/.test(name)) return 'html';
  return /\.txt(\.\w+)?$/.test(name) ? 'text' : /\.json(\.\w+)?$/.test(name) ? 'json' : 'html';
}

/** JSON, or a part of it. It has none of HTML's special characters but the double quote, so a page can hold it too. */
class JsonText extends Markup {}

/** What `script_json` gives in a page: JSON that a script can hold as it is. */
export class ScriptJson extends Markup {}

/** Escapes the characters in JSON that could end a script element, or a quoted string around the JSON. */
export function scriptSafe(json: string): string {
  return json.replace(/[<>&'\u2028\u2029]/g, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A value as the inside of a JSON string. */
function toJsonText(value: unknown): string {
  if (value instanceof JsonText) return value.toString();
  if (Array.isArray(value)) return value.map(toJsonText).join('');
  return scriptSafe(JSON.stringify(toSource(value)).slice(1, -1).replaceAll('\\"', '\\u0022'));
}

/** How each format prints a value. */
export const printers: Readonly<Record<Format, (value: unknown) => string>> = {
  html: toHtml,
  json: toJsonText,
  text: toSource,
};

/** Finished output as a value that is not escaped again. */
export function asOutput(format: Format, output: string): Markup | string {
  return format === 'html' ? new Markup(output) : format === 'json' ? new JsonText(output) : output;
}
