import { isUtf8 } from 'node:buffer';
import { ForecourtError } from '../../../kernel/index.js';
import { decodeText } from '../../../views/index.js';
import type { Reporter } from './document.js';

/** Matches bytes unlikely in Windows-1252 text: a whole word outside ASCII, or UTF-8 accents and punctuation. */
const unlikelyInWindows1252 = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]/;

/**
 * Reports a file that is probably not Windows-1252. Any bytes decode as Windows-1252, so another code page or damaged
 * UTF-8 would otherwise be garbled silently. Comment lines are not checked.
 */
function checkWindows1252(bytes: Buffer, file: string, reporter?: Reporter): void {
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  if (!lines.some((line) => !/^\s*[;#]/.test(line) && unlikelyInWindows1252.test(line))) return;
  const line = lines.findIndex((it) => !isUtf8(Buffer.from(it, 'latin1'))) + 1;
  const error = new ForecourtError(
    'FILE_ENCODING',
    `${file}:${line}: this is not UTF-8, and the file is not all Windows-1252 either. Save it as UTF-8.`,
  );
  if (!reporter) throw error;
  reporter.skip({ error, warning: `${error.detail} Until then, Forecourt garbles its text outside ASCII.` });
}

/** Decodes a config file, falling back to Windows-1252. PHP never checked the encoding, and old sites often use it. */
export function decodeConfig(bytes: Buffer, file: string, reporter?: Reporter): string {
  const start = bytes.toString('latin1', 0, 200);
  const declared = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(start)?.[1];
  if (!declared && !/^(\xff\xfe|\xfe\xff)/.test(start) && !isUtf8(bytes)) checkWindows1252(bytes, file, reporter);
  return decodeText(bytes, file, { fallback: declared ?? 'windows-1252' });
}
