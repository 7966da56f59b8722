import type { Document, Source } from './document.js';
import { asDocument, expand } from './structured.js';
import { lineAt, syntaxError, toNode } from './tree.js';

/** Returns the offset of the key or item at a path. The text must be valid JSON. */
function offsetOf(text: string, path: readonly string[]): number {
  const stack: (string | number | undefined)[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[[\]{},]\s*/g)) {
    const last = stack.at(-1);
    if (colon) stack[stack.length - 1] = JSON.parse(key as string) as string;
    else if (/^[[{]/.test(token)) stack.push(token.startsWith('[') ? 0 : undefined);
    else if (/^[\]}]/.test(token)) stack.pop();
    else if (token.startsWith(',') && typeof last === 'number') stack[stack.length - 1] = last + 1;
    if (stack.length === path.length && stack.every((step, at) => step?.toString() === path[at]))
      return colon ? index : index + token.length;
  }
  return 0;
}

function hasUnexpectedToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return (error as Error).message.startsWith('Unexpected token');
  }
}

/**
 * Returns the offset of a syntax error. V8 reports no position for an unexpected token, so this bisects the text to
 * find the shortest prefix that has the error.
 */
function errorOffset(text: string, message: string): number {
  const position = / at position (\d+)( \(line.*)?$/.exec(message)?.[1];
  if (position !== undefined) return Number(position);
  let [good, bad] = [0, text.trimEnd().length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (hasUnexpectedToken(text.slice(0, middle))) bad = middle;
    else good = middle;
  }
  return good;
}

/** Describes a comment or a trailing comma at the offset. V8's messages name neither mistake. */
function describeCommonMistake(text: string, offset: number): string | undefined {
  if (/^\/[/*]/.test(text.slice(offset))) return 'JSON allows no comments. Remove this one';
  const isAfterComma = /^[\]}]/.test(text.slice(offset)) && text.slice(0, offset).trimEnd().endsWith(',');
  return isAfterComma ? 'JSON allows no comma before a closing bracket. Remove it' : undefined;
}

export function readJson(source: Source): Document {
  const { file, text } = source;
  let values: unknown;
  try {
    values = JSON.parse(text);
  } catch (cause) {
    const { message } = cause as Error;
    // Remove V8's excerpt of the file, which may contain a password.
    const problem = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    const offset = errorOffset(text, message);
    throw syntaxError(lineAt(file, text, offset)(), describeCommonMistake(text, offset) ?? problem);
  }
  // Line numbers are needed only for error messages, so they are computed lazily.
  const locate = (path: readonly string[]): string =>
    path.length === 0 ? file : lineAt(file, text, offsetOf(text, path))();
  const root = toNode(values, locate, (value) => expand(value, source));
  return asDocument(file, root);
}
