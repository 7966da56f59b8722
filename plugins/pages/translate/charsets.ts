import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../../views/index.js';
import { invalidFile } from './catalogue.js';

/** The Windows code pages that gettext and the Encoding Standard name differently. */
const aliases: Record<string, string> = {
  cp874: 'windows-874',
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
};

/**
 * Returns the charset of a gettext file. Valid UTF-8 wins over the header, since an editor that converts a file leaves
 * its header as it was.
 */
export function charsetOf(bytes: Buffer, header: string, fallback: string): string {
  if (isUtf8(bytes)) return 'utf-8';
  const named = /Content-Type:[^\n]*?charset\s*=\s*([\w-]+)/i.exec(header)?.[1]?.toLowerCase();
  return named === undefined || /^(charset|utf-?8)$/.test(named) ? fallback : named;
}

/** Returns a function that decodes the strings of `file`. */
export function decoderFor(charset: string, file: string): (bytes: Buffer) => string {
  const fail = (): never => {
    throw invalidFile(file, `cannot be read as ${charset}. Save it as UTF-8.`);
  };
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(Object.hasOwn(aliases, charset) ? aliases[charset] : charset, { fatal: true });
  } catch {
    fail();
  }
  return (bytes) => {
    try {
      // Streaming avoids a shortcut in some Node versions that reads windows-1252 as Latin-1.
      return decoder.decode(bytes, { stream: true }) + decoder.decode();
    } catch {
      return fail();
    }
  };
}

/** Decodes a text file by its byte order mark, or as UTF-8, or else in `charset`. Lines end in `\n`. */
export function decodeFile(bytes: Buffer, file: string, charset: string): string {
  const isUnicode = isUtf8(bytes) || bytes.includes(0) || /^(fffe|feff|efbbbf)/.test(bytes.toString('hex', 0, 3));
  const text = isUnicode ? decodeText(bytes, file) : decoderFor(charset, file)(bytes);
  return text.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
}
