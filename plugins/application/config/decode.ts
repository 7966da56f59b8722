import { isUtf8 } from 'node:buffer';
import { ForecourtError } from '../../../kernel/index.js';
import { decodeText } from '../../../views/index.js';
import type { Reporter } from './document.js';

/** Bytes that Western text does not have: a whole word outside ASCII, or UTF-8's accents and punctuation. */
const notWestern = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]/;

/** Any bytes pass for Windows-1252, so another code page or damaged UTF-8 would be garbled unnoticed. Comments may be. */
function checkIsWestern(bytes: Buffer, file: string, reporter?: Reporter): void {
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  if (!lines.some((line) => !/^\s*[;#]/.test(line) && notWestern.test(line))) return;
  const line = lines.findIndex((it) => !isUtf8(Buffer.from(it, 'latin1'))) + 1;
  const error = new ForecourtError(
    'FILE_ENCODING',
    `${file}:${line}: this is not UTF-8, and the file is not all Windows-1252 either. Save it as UTF-8.`,
  );
  if (!reporter) throw error;
  reporter.skip({ error, warning: `${error.detail} Until then, Forecourt garbles its text outside ASCII.` });
}

/** PHP took the bytes as they came, and old sites' files are often in Windows' own encoding. */
export function decodeConfig(bytes: Buffer, file: string, reporter?: Reporter): string {
  const start = bytes.toString('latin1', 0, 200);
  const declared = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(start)?.[1];
  if (!declared && !/^(\xff\xfe|\xfe\xff)/.test(start) && !isUtf8(bytes)) checkIsWestern(bytes, file, reporter);
  return decodeText(bytes, file, { fallback: declared ?? 'windows-1252' });
}
