import * as z from 'zod';
import { definePlugin, type Exchange, type Params, type PluginFactory } from '../../kernel/index.js';
import { count } from '../option-types.js';
import { StackIndex } from '../stack-index.js';
import { decoderFor, unsupported } from './charset.js';
import { type FormLimits, parseForm } from './form.js';
import { peekBody } from './read-body.js';

declare module '../../kernel/index.js' {
  interface Exchange {
    /** Why the query or body could not be read. It is thrown once Forecourt has kept the request. */
    inputError: Error | undefined;
  }
}

interface Limits extends FormLimits {
  /** The most bytes in a body. 8 MiB by default, as in PHP. */
  maxBodySize: number;
}

export type InputOptions = Partial<Limits>;

const limit = count.pipe(z.number().positive());

const options = z.strictObject({
  maxBodySize: limit.default(8 * 1024 * 1024),
  maxFields: limit.default(10_000),
  maxDepth: limit.pipe(z.number().max(1000)).default(64),
});

async function readForm({ ctx, request }: Exchange, limits: Limits): Promise<void> {
  if (!/^(identity)?$/i.test(ctx.get('Content-Encoding'))) throw unsupported('Content-Encoding');
  const decode = decoderFor(ctx.request.charset || 'utf-8');
  const text = (await peekBody(ctx, limits.maxBodySize)).toString('latin1');
  if (/^(\xff\xfe|\xfe\xff|.\0|\0)/s.test(text)) throw unsupported('encoding, which looks like UTF-16,');
  request.body = parseForm(text.replace(/^\xef\xbb\xbf/, ''), limits, decode);
}

function readBody(exchange: Exchange, limits: Limits): Promise<void> | undefined {
  const { ctx, request } = exchange;
  const hasBody = 'transfer-encoding' in request.headers || Number(request.headers['content-length']) > 0;
  if (!hasBody && ctx.req.httpVersionMajor < 2) return undefined;
  // Body parsers leave an empty object for the types that they skip, so a spent stream is the surer sign.
  if (ctx.req.readableEnded || !ctx.is('urlencoded')) {
    request.body = (ctx.request as { body?: unknown }).body;
    return undefined;
  }
  return readForm(exchange, limits).catch((error: Error) => {
    exchange.inputError = error;
  });
}

/** Reads query strings and urlencoded bodies as PHP does. Bodies are read before routing. */
export const input: PluginFactory<InputOptions> = definePlugin({
  name: 'input',
  stackIndex: StackIndex.input,
  options,
  exchange: { inputError: () => undefined },
  hooks(_, limits) {
    const parseQuery = (text: string): Params => parseForm(text, limits);
    const safeLength = Math.min(limits.maxFields, limits.maxDepth) * 2;
    return {
      routeStartup(exchange) {
        const {
          request,
          ctx: { req },
        } = exchange;
        request.parseQuery = parseQuery;
        // A query too short to break a limit can wait until something asks for it.
        if ((req.url ?? '').length > safeLength) {
          try {
            request.query = parseQuery(request.queryString);
          } catch (error) {
            request.query = {};
            exchange.inputError = error as Error;
          }
        }
        return readBody(exchange, limits);
      },
      dispatchLoopStartup(exchange) {
        const error = exchange.peek('inputError');
        if (error) throw error;
      },
    };
  },
});

export default input;
