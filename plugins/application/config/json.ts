import type { Document, Source } from './document.js';
import { asDocument, expand } from './structured.js';
import { lineAt, syntaxError, toNode } from './tree.js';

/** Where the key or item at a path starts, in valid JSON. */
function offsetOf(text: string, path: readonly string[]): number {
  const trail: (string | number | undefined)[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[[\]{},]\s*/g)) {
    const last = trail.at(-1);
    if (colon) trail[trail.length - 1] = JSON.parse(key as string) as string;
    else if (/^[[{]/.test(token)) trail.push(token.startsWith('[') ? 0 : undefined);
    else if (/^[\]}]/.test(token)) trail.pop();
    else if (token.startsWith(',') && typeof last === 'number') trail[trail.length - 1] = last + 1;
    if (trail.length === path.length && trail.every((step, at) => step?.toString() === path[at]))
      return colon ? index : index + token.length;
  }
  return 0;
}

function hasStrayToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return (error as Error).message.startsWith('Unexpected token');
  }
}

/** For a stray token V8 gives no position, so this looks for the shortest start of the text that has one. */
function offsetOfFault(text: string, message: string): number {
  const position = / at position (\d+)( \(line.*)?$/.exec(message)?.[1];
  if (position !== undefined) return Number(position);
  let [good, bad] = [0, text.trimEnd().length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (hasStrayToken(text.slice(0, middle))) bad = middle;
    else good = middle;
  }
  return good;
}

/** The two habits from JavaScript that V8's messages do not name. */
function habitAt(text: string, offset: number): string | undefined {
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
    // V8's excerpt must not be shown.
    const fault = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    const offset = offsetOfFault(text, message);
    throw syntaxError(lineAt(file, text, offset)(), habitAt(text, offset) ?? fault);
  }
  // Only an error's message needs a line, so it is looked for only then.
  const locate = (path: readonly string[]): string =>
    path.length === 0 ? file : lineAt(file, text, offsetOf(text, path))();
  return asDocument(
    file,
    toNode(values, locate, (value) => expand(value, source)),
  );
}
