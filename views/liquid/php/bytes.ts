// PHP's strings are bytes. Here they are ordinary text, in which a byte that is not part of a UTF-8 character is kept
// as a lone surrogate, so that cutting a character in two and joining it again loses nothing.
import { isUtf8 } from 'node:buffer';

const notAscii = /[\x80-\uffff]/;
const strayByte = /[\udc80-\udcff]/u;
const character =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

export const hasStrayBytes = (text: string): boolean => strayByte.test(text);

/** Returns a string with one character for each byte of the text. */
export function toBytes(text: string): string {
  if (!notAscii.test(text)) return text;
  return text.replace(/([\udc80-\udcff])|[^\0-\x7f\udc80-\udcff]+/gu, (run, stray) =>
    stray ? String.fromCharCode(run.charCodeAt(0) & 0xff) : Buffer.from(run).toString('latin1'),
  );
}

/** The reverse of `toBytes`. */
export function fromBytes(bytes: string): string {
  if (!notAscii.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  if (isUtf8(buffer)) return buffer.toString();
  return bytes.replace(character, (it) =>
    it.length > 1 ? Buffer.from(it, 'latin1').toString() : String.fromCharCode(0xdc00 + it.charCodeAt(0)),
  );
}

export const toBuffer = (text: string): Buffer => Buffer.from(toBytes(text), 'latin1');

/** The text that a browser would show for these bytes. */
export const displayed = (text: string): string => (hasStrayBytes(text) ? toBuffer(text).toString() : text);

/** Makes characters of the stray bytes that have met again in joined text. */
export const rejoined = (text: string): string => (hasStrayBytes(text) ? fromBytes(toBytes(text)) : text);
