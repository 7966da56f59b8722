import { byteOrderMarks, decodeText } from './charset.js';
import { malformed, tooDeep } from './errors.js';

// JSON begins with an ASCII character, so a zero byte next to it means UTF-16 even without a byte order mark.
const signatures = [...byteOrderMarks, [/^00/, 'utf-16be'], [/^..00/, 'utf-16le']] as const;

/** Checks the nesting depth before parsing, so that a very deep value is never built. */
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

/** Drops `__proto__`, which would pollute a prototype if the application merged the body into an object. */
function withoutProto(key: string, value: unknown): unknown {
  return key === '__proto__' ? undefined : value;
}

export function parseJson(bytes: Buffer, charset: string, maxDepth: number): unknown {
  const text = decodeText(bytes, charset, signatures);
  if (text.trim() === '') return undefined;
  checkDepth(text, maxDepth);
  // A reviver is slow, so use it only if the text could contain `__proto__`, escaped or not.
  const reviver = /__proto__|\\u00[5-7]/.test(text) ? withoutProto : undefined;
  try {
    return JSON.parse(text, reviver);
  } catch (cause) {
    throw malformed(`The body is not valid JSON: ${(cause as Error).message}. Correct it and send it again.`, cause);
  }
}
