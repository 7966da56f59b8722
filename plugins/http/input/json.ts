import { byteOrderMarks, decodeText } from './charset.js';
import { malformed, tooDeep } from './refusals.js';

// JSON begins with an ASCII character, so a zero beside it shows UTF-16 even without a mark.
const signs = [...byteOrderMarks, [/^00/, 'utf-16be'], [/^..00/, 'utf-16le']] as const;

/** Looks at the text, so that a tower of brackets is never built. */
function checkDepth(text: string, maxDepth: number): void {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > maxDepth) throw tooDeep(maxDepth);
  }
}

/** As in a form, the key would reach a prototype as soon as the application merged the body into an object. */
function withoutProto(key: string, value: unknown): unknown {
  return key === '__proto__' ? undefined : value;
}

export function parseJson(bytes: Buffer, charset: string, maxDepth: number): unknown {
  const text = decodeText(bytes, charset, signs);
  if (text.trim() === '') return undefined;
  checkDepth(text, maxDepth);
  // A reviver is slow, so only a text that could spell the key, with escapes or without, gets one.
  const reviver = /__proto__|\\u00[5-7]/.test(text) ? withoutProto : undefined;
  try {
    return JSON.parse(text, reviver);
  } catch (cause) {
    throw malformed(`The body is not valid JSON: ${(cause as Error).message}. Correct it and send it again.`, cause);
  }
}
