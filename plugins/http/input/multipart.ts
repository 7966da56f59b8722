import type { Exchange } from '../../../kernel/index.js';
import { decoderFor, decodeText } from './charset.js';
import { nest } from './form.js';
import { parseHeader } from './content-header.js';
import type { Limits } from './options.js';
import { parseParts } from './multipart-parser.js';
import { chunksOf } from './request-stream.js';
import { type ReceivedPart, storeParts } from './multipart-storage.js';
import { tooLarge } from './errors.js';
import { UploadedFile, Uploads } from './uploads.js';

type Field = readonly [name: string, value: string | UploadedFile];

/** Yields the body's chunks, and throws past `maxUploadSize`. A body within `maxBodySize` is kept for `rawBody()`. */
async function* boundedChunks(exchange: Exchange, { maxUploadSize, maxBodySize }: Limits): AsyncGenerator<Buffer> {
  const declared = exchange.ctx.request.length ?? 0;
  if (declared > maxUploadSize) throw tooLarge(maxUploadSize, 'maxUploadSize', 'The upload');
  let kept: Buffer[] | undefined = declared > maxBodySize ? undefined : [];
  let size = 0;
  for await (const chunk of chunksOf(exchange.ctx)) {
    size += chunk.length;
    if (size > maxUploadSize) throw tooLarge(maxUploadSize, 'maxUploadSize', 'The upload');
    if (size > maxBodySize) kept = undefined;
    kept?.push(chunk);
    yield chunk;
  }
  exchange.rawBody = () => (kept ? Promise.resolve(Buffer.concat(kept)) : Promise.reject(tooLarge(maxBodySize)));
}

/** Returns a file name without its folders. Some clients send the whole path. */
function baseName(name: string): string {
  const last = (name.split(/[/\\]/).at(-1) ?? '').replace(/\p{Cc}/gu, '');
  return last === '.' || last === '..' ? '' : last;
}

/** Decodes names and text. This comes last, because `_charset_` may follow the fields that it applies to. */
function decodeFields(parts: readonly ReceivedPart[], requestCharset: string): Field[] {
  const charset = parts.find(({ name }) => name === '_charset_')?.chunks?.join('') || requestCharset;
  const decode = decoderFor(charset);
  return parts.flatMap(({ chunks, stored, fileName = '', fileNameCharset, ...part }): Field[] => {
    const name = decode(Buffer.from(part.name, 'latin1'));
    if (chunks) return [[name, decodeText(Buffer.concat(chunks), part.charset || charset)]];
    if (!stored) return [];
    const sentAs = (fileNameCharset ? decoderFor(fileNameCharset) : decode)(Buffer.from(fileName, 'latin1'));
    const type = part.type || 'application/octet-stream';
    return [[name, new UploadedFile(stored.content, baseName(sentAs), { path: stored.path, type })]];
  });
}

/** Adds `[]` to a repeated file field, so that no file is lost. An input with `multiple` often has no brackets. */
function listRepeatedFiles(fields: readonly Field[]): Field[] {
  const counts = new Map<string, number>();
  for (const [name, value] of fields) if (typeof value !== 'string') counts.set(name, (counts.get(name) ?? 0) + 1);
  return fields.map(([name, value]) => {
    const repeated = typeof value !== 'string' && !name.includes('[]') && counts.get(name) !== 1;
    return [repeated ? `${name}[]` : name, value];
  });
}

export async function readMultipart(exchange: Exchange, limits: Limits): Promise<void> {
  const { parameters } = parseHeader(exchange.request.headers['content-type']);
  const charset = parameters.get('charset') || 'utf-8';
  // Throws for an unknown charset before anything is stored.
  decoderFor(charset);
  const pieces = parseParts(boundedChunks(exchange, limits), parameters.get('boundary'));
  const fields = decodeFields(await storeParts(pieces, limits, () => exchange.services.uploadFolder), charset);

  const texts = fields.filter(([, value]) => typeof value === 'string');
  const files = fields.filter((field): field is [string, UploadedFile] => typeof field[1] !== 'string');
  exchange.request.body = nest(texts, limits.maxDepth);
  exchange.uploads = new Uploads(files, nest(listRepeatedFiles(fields), limits.maxDepth));
}
