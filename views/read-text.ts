import { readFileSync } from 'node:fs';
import { ForecourtError } from '../kernel/index.js';

/** Gives the same text however an editor saved it: with a byte-order mark, as UTF-16, with CRLF. */
export function readText(file: string): string {
  const bytes = readFileSync(file);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  const refuse = (cause?: unknown): ForecourtError =>
    new ForecourtError('FILE_ENCODING', `${file} is not valid ${encoding}. Save it as UTF-8.`, { cause });
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw refuse(cause);
  }
  // UTF-16 with no mark can pass for UTF-8, but for its zero bytes.
  if (text.includes('\0')) throw refuse();
  return text.replace(/\r\n?/g, '\n');
}
