import { readFileSync } from 'node:fs';
import { ForecourtError } from '../kernel/index.js';

function tryDecoding(bytes: Buffer, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Streaming avoids a shortcut in some Node versions that reads windows-1252 as Latin-1, and loses the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/**
 * Decodes a file's bytes as UTF-8, or as UTF-16 with a byte-order mark. Other bytes are read in the `fallback`
 * encoding, or else it throws an error that names `file`.
 */
export function decodeText(bytes: Buffer, file: string, { fallback }: { fallback?: string } = {}): string {
  const marked = { fffe: 'utf-16le', feff: 'utf-16be', efbb: 'utf-8' }[bytes.toString('hex', 0, 2)];
  const text =
    tryDecoding(bytes, marked ?? 'utf-8') ?? (fallback && !marked ? tryDecoding(bytes, fallback) : undefined);
  // UTF-16 with no mark can pass for the others, but for its zero bytes.
  if (text !== undefined && !text.includes('\0')) return text;
  throw new ForecourtError('FILE_ENCODING', `${file} is not valid ${marked ?? 'utf-8'}. Save it as UTF-8.`);
}

/** Reads a text file however an editor saved it: with a byte-order mark, as UTF-16 or with CRLF. Lines end in `\n`. */
export function readText(file: string): string {
  return decodeText(readFileSync(file), file).replace(/\r\n?/g, '\n');
}
