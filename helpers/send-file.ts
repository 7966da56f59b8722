import { createReadStream } from 'node:fs';
import { type IncomingMessage, STATUS_CODES } from 'node:http';
import { basename, dirname } from 'node:path';
import type { SendOptions } from '@fastify/send';
import type { Exchange, Response } from '../kernel/index.js';
import { parseRange } from './byte-range.js';
import { allowsRange, failedPrecondition } from './preconditions.js';

// The library only describes the file, as its handling of conditions and ranges departs from RFC 9110.
const plainHead = { method: 'HEAD', headers: {} } as IncomingMessage;

/** A compressed copy of a file, which `sendFile` can send in the file's place. */
export interface PrecompressedFile {
  /** Where the copy is. */
  readonly path: string;
  /** The value for Content-Encoding, such as `br`. */
  readonly encoding: string;
  /** The copy's size in bytes. */
  readonly size: number;
  /** When the copy was last changed. */
  readonly mtime: Date;
}

function respondWithStatus(response: Response, status: number): number {
  response.status = status;
  response.setHeader('Content-Type', 'text/plain; charset=utf-8');
  response.body = String(STATUS_CODES[status]);
  return status;
}

/**
 * Makes a file the response, honouring ranges and conditions. Returns the status, or nothing if there is no such file.
 * A `copy` is sent whole, with the file's type and date, and an ETag of its own.
 */
export async function sendFile(
  { ctx, request, response }: Exchange,
  file: string,
  options: SendOptions,
  copy?: PrecompressedFile,
): Promise<number | undefined> {
  const { send } = (await import('@fastify/send')).default;
  const head = await send(plainHead, encodeURIComponent(basename(file)), { root: dirname(file), ...options });
  if (head.type === 'error' && head.statusCode === 500) throw head.metadata.error;
  if (head.type !== 'file') return undefined;

  const { mtime } = head.metadata.stat;
  const { size } = copy ?? head.metadata.stat;
  // Strong, because `If-Range` and `If-Match` never match a weak tag.
  const etag = copy
    ? `"${size.toString(16)}-${copy.mtime.getTime().toString(16)}-${copy.encoding}"`
    : String(head.headers.ETag).replace(/^W\//, '');
  const validators = { etag, lastModified: Math.floor(mtime.getTime() / 1000) * 1000 };
  const { headers } = ctx.req;
  const failed = failedPrecondition(request.method, headers, validators);
  if (failed === 412) return respondWithStatus(response, 412);

  const range = !failed && !copy && allowsRange(request.method, headers, validators) && parseRange(headers.range, size);
  if (range === 'unsatisfiable') {
    response.setHeader('Content-Range', `bytes */${size}`);
    return respondWithStatus(response, 416);
  }

  const { start, end } = range || { start: 0, end: size - 1 };
  const status = failed ?? (range ? 206 : 200);
  response.status = status;
  for (const [name, value] of Object.entries({ ...head.headers, ETag: etag, 'Content-Length': end - start + 1 })) {
    if (!failed || !name.startsWith('Content-')) response.setHeader(name, String(value));
  }
  if (copy) response.removeHeader('Accept-Ranges');
  if (copy && !failed) response.setHeader('Content-Encoding', copy.encoding);
  if (range) response.setHeader('Content-Range', `bytes ${start}-${end}/${size}`);
  const isEmpty = failed || request.method === 'HEAD' || size === 0;
  response.body = isEmpty ? head.stream : createReadStream(copy?.path ?? file, { start, end });
  return status;
}
