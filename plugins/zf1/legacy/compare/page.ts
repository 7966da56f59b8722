import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import { brotliDecompressSync, inflateRawSync, unzipSync } from 'node:zlib';
import { ForecourtError } from '../../../../kernel/index.js';
import { encodeHighBytes } from './urls.js';

export type Side = 'PHP' | 'Forecourt';

/** A response, with its body decompressed. */
export interface Page {
  readonly status: number;
  /** The Location header, as an absolute URL. */
  readonly redirect: string | undefined;
  /** The media type, without parameters. */
  readonly type: string;
  readonly format: 'html' | 'json' | 'text' | 'bytes';
  readonly bytes: Buffer;
  /** The decoded body. Empty for `bytes`. */
  readonly text: string;
}

export const maxBodySize = 10 * 1024 * 1024;

const unreadable = (side: Side, problem: string): ForecourtError =>
  new ForecourtError(
    'COMPARE_UNREADABLE',
    `${side}'s response ${problem}. Correct it, or leave it out with --exclude.`,
  );

export const tooLarge = (side: Side): ForecourtError =>
  new ForecourtError('COMPARE_TOO_LARGE', `${side}'s response is over 10 MB. Leave it out with --exclude.`);

function decompress(side: Side, bytes: Buffer, coding: string): Buffer {
  if (coding === '' || coding === 'identity' || bytes.length === 0) return bytes;
  const limit = { maxOutputLength: maxBodySize };
  try {
    if (coding === 'br') return brotliDecompressSync(bytes, limit);
    // Some servers send `deflate` without zlib's header.
    if (coding === 'deflate' && (bytes[0]! & 0x0f) !== 8) return inflateRawSync(bytes, limit);
    if (/^(x-gzip|gzip|deflate)$/.test(coding)) return unzipSync(bytes, limit);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(side);
  }
  throw unreadable(side, `cannot be decompressed as ${JSON.stringify(coding)}`);
}

function formatOf(type: string): Page['format'] {
  if (type === 'text/html' || type === 'application/xhtml+xml') return 'html';
  if (/[/+]json$/.test(type)) return 'json';
  return /^text\/|[/+]xml$|javascript$/.test(type) ? 'text' : 'bytes';
}

/** The charset by the byte order mark, the header or the document's own declaration, in that order. */
function charsetOf(bytes: Buffer, contentType: string, format: Page['format']): string | undefined {
  const start = bytes.toString('latin1', 0, 1024);
  if (start.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  const declaration =
    format === 'html' ? /<meta[^>]+charset\s*=\s*["']?([\w:.-]+)/i : /^<\?xml[^>]+encoding=["']([\w.-]+)/;
  return (/charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType) ?? declaration.exec(start))?.[1];
}

function decode(side: Side, bytes: Buffer, declared: string | undefined): string {
  const charset = declared ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  try {
    const decoder = new TextDecoder(charset);
    // Without `stream`, some versions of Node read windows-1252 as ISO-8859-1, and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw unreadable(side, `has the unknown charset ${JSON.stringify(charset)}`);
  }
}

/** Reads one side's response to a request for `url`. */
export function pageOf(side: Side, url: string, status: number, headers: IncomingHttpHeaders, body: Buffer): Page {
  if (body.length > maxBodySize) throw tooLarge(side);
  const { location, 'content-type': contentType = '', 'content-encoding': codings = '' } = headers;
  const bytes = codings.split(',').reduceRight((rest, it) => decompress(side, rest, it.trim().toLowerCase()), body);
  const type = contentType.replace(/;.*/s, '').trim().toLowerCase();
  const format = formatOf(type);
  // Node reads a header's bytes as Latin-1, and a browser percent-encodes them as they are.
  const target = location && encodeHighBytes(location);
  const redirect = target !== undefined && URL.canParse(target, url) ? new URL(target, url).href : target;
  const text = format === 'bytes' ? '' : decode(side, bytes, charsetOf(bytes, contentType, format));
  return { status, redirect, type, format, bytes, text };
}
