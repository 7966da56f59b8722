import { TextDecoder } from 'node:util';
import { ForecourtError } from '../../kernel/index.js';

export function unsupported(what: string): ForecourtError {
  const message = `The body's ${what} is not supported. Send it as UTF-8, uncompressed.`;
  return new ForecourtError('BODY_UNSUPPORTED', message, { status: 415, badInput: true });
}

function strictDecoder(charset: string): TextDecoder {
  try {
    const decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true });
    // The `&` and `=` of a form are single bytes, which UTF-16 has none of.
    if (!decoder.encoding.startsWith('utf-16')) return decoder;
  } catch {
    // Refused below.
  }
  throw unsupported(`charset ${JSON.stringify(charset)}`);
}

/** Reads bytes in a body's charset. What a visitor typed is refused rather than stored garbled. */
export function decoderFor(charset: string): (bytes: Buffer) => string {
  const decoder = strictDecoder(charset);
  return (bytes) => {
    try {
      // Streaming avoids a shortcut in some Node versions that reads windows-1252 as Latin-1, and loses the euro sign.
      return decoder.decode(bytes, { stream: true }) + decoder.decode();
    } catch (cause) {
      const message = `The body is not valid ${decoder.encoding}. Name its charset in the Content-Type header.`;
      throw new ForecourtError('BODY_MALFORMED', message, { status: 400, badInput: true, cause });
    }
  };
}
