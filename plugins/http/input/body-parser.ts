import type { Context } from 'koa';
import type { Exchange } from '../../../kernel/index.js';
import { decoderFor } from './charset.js';
import { parseForm } from './form.js';
import { parseHeader } from './content-header.js';
import { parseJson } from './json.js';
import type { Limits, Settings } from './options.js';
import { discardRest, hasBody, peekBody } from './request-stream.js';
import { unsupported } from './errors.js';

type Parse = (bytes: Buffer, charset: string, limits: Limits) => unknown;

const fromJson: Parse = (bytes, charset, { maxDepth }) => parseJson(bytes, charset, maxDepth);

const fromForm: Parse = (bytes, charset, limits) => {
  const decode = decoderFor(charset);
  const text = bytes.toString('latin1');
  if (/^(\xff\xfe|\xfe\xff|.\0|\0)/s.test(text)) throw unsupported('encoding, which looks like UTF-16,');
  return parseForm(text.replace(/^\xef\xbb\xbf/, ''), limits, decode);
};

function assertUncompressed(ctx: Context): void {
  if (!/^(identity)?$/i.test(ctx.get('Content-Encoding'))) throw unsupported('Content-Encoding');
}

async function readAndParse(exchange: Exchange, parse: Parse, charset: string, limits: Limits): Promise<void> {
  try {
    assertUncompressed(exchange.ctx);
    const bytes = peekBody(exchange.ctx, limits.maxBodySize);
    exchange.rawBody = () => bytes;
    exchange.request.body = parse(await bytes, charset, limits);
  } catch (error) {
    exchange.inputError = error as Error;
  }
}

/** Reads a form or JSON body before routing. A multipart body is only marked, to be read after the guards. */
export function readBody(exchange: Exchange, settings: Settings): Promise<void> | undefined {
  const { ctx, request } = exchange;
  if (!hasBody(ctx)) return undefined;
  const { body } = ctx.request as { body?: unknown };
  const { value: type, parameters } = parseHeader(request.headers['content-type']);
  const charset = parameters.get('charset') || 'utf-8';

  // Body parsers leave an empty object for types that they skip, so check the stream and not `body`.
  if (!ctx.req.readableEnded) {
    if (type === 'application/x-www-form-urlencoded') return readAndParse(exchange, fromForm, charset, settings);
    if (settings.json && /^application\/json$|\+json$/.test(type))
      return readAndParse(exchange, fromJson, charset, settings);
    // A multipart parser is done at the closing boundary, which can be before the stream has ended.
    if (settings.multipart && type === 'multipart/form-data' && !ctx.req.readableDidRead)
      exchange.uploadStage = 'waiting';
  }
  request.body = body;
  return undefined;
}

/** Reads a multipart body after the guards, unless another plugin has read it. */
export async function readUpload(exchange: Exchange, limits: Limits): Promise<void> {
  const { ctx } = exchange;
  if (ctx.req.readableEnded) return;
  try {
    assertUncompressed(ctx);
    const { readMultipart } = await import('./multipart.js');
    await readMultipart(exchange, limits);
  } catch (error) {
    discardRest(ctx);
    throw error;
  }
}
