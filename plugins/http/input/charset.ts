import { TextDecoder } from 'node:util';
import { malformed, unsupported } from './errors.js';

export type Decode = (bytes: Buffer) => string;

function strictDecoder(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset, { fatal: true, ignoreBOM: true });
  } catch {
    throw unsupported(`charset ${JSON.stringify(charset)}`);
  }
}

/** Throws for invalid bytes, so that garbled text is never stored. */
function decode(decoder: TextDecoder, bytes: Buffer): string {
  try {
    // Streaming avoids a shortcut in some Node versions that reads windows-1252 as Latin-1, and loses the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    throw malformed(`The body is not valid ${decoder.encoding}. Name its charset in the Content-Type header.`, cause);
  }
}

/** Returns a decoder for the names and values of a form in this charset. */
export function decoderFor(charset: string): Decode {
  const decoder = strictDecoder(charset);
  // A form's `&` and `=` are single bytes, which UTF-16 does not have.
  if (decoder.encoding.startsWith('utf-16')) throw unsupported(`charset ${JSON.stringify(charset)}`);
  return (bytes) => decode(decoder, bytes);
}

/** Decodes a whole text. `signatures` maps leading bytes, in hex, to a charset that overrides the declared charset. */
export function decodeText(bytes: Buffer, charset: string, signatures = byteOrderMarks): string {
  const declared = strictDecoder(charset);
  const start = bytes.toString('hex', 0, 4);
  const detected = signatures.find(([sign]) => sign.test(start))?.[1];
  return decode(detected ? strictDecoder(detected) : declared, bytes).replace(/^\uFEFF/, '');
}

export const byteOrderMarks: readonly (readonly [RegExp, string])[] = [
  [/^efbbbf/, 'utf-8'],
  [/^(fffe0000|0000feff)/, 'utf-32'],
  [/^fffe/, 'utf-16le'],
  [/^feff/, 'utf-16be'],
];
