import type { ServerResponse } from 'node:http';
import { type Transform, Writable } from 'node:stream';
import type { Exchange } from '../../../kernel/index.js';
import { type Encoder, encoders } from './encoders.js';
import { negotiate } from './negotiation.js';

/** Up to this many bytes are compressed on the event loop, where that is cheaper than a trip to the thread pool. */
const maxSyncLength = 32 * 1024;

type Methods = Record<'writeHead' | 'write' | 'end' | 'emit', (...args: unknown[]) => unknown>;

/** Joins the writes that arrive while the encoder is busy, as each write to it costs a flush and a thread's time. */
function batchedInput(encoder: Transform): Writable {
  return new Writable({
    writev: (writes, done) => void encoder.write(Buffer.concat(writes.map(({ chunk }) => chunk as Buffer)), done),
    final: (done) => void encoder.end(done),
  });
}

function bytesOf(chunk: unknown, charset: unknown): Uint8Array | undefined {
  if (typeof chunk !== 'string') return chunk instanceof Uint8Array ? chunk : undefined;
  return Buffer.from(chunk, typeof charset === 'string' ? (charset as BufferEncoding) : 'utf8');
}

/**
 * Compresses what is written to Node's response. Only there is the body final: a Koa host may still change or compress
 * it after the `send` event, and the PHP site's response is written before that event.
 */
export class Compressor {
  readonly #exchange: Exchange;
  readonly #res: ServerResponse;
  readonly #threshold: number;
  readonly #original: Methods;
  /** `plain` passes every call to Node, and `ended` ignores them while the rest of the body is compressed. */
  #state: 'detached' | 'undecided' | 'plain' | 'streaming' | 'ended' = 'detached';
  #input: Writable | undefined;

  constructor(exchange: Exchange, threshold: number) {
    this.#exchange = exchange;
    this.#res = exchange.ctx.res;
    this.#threshold = threshold;
    const { writeHead, write, end, emit } = this.#res as unknown as Methods;
    this.#original = { writeHead, write, end, emit };
  }

  /** Starts to intercept the response. A second call does nothing. */
  attach(): void {
    if (this.#state !== 'detached' || this.#res.headersSent) return;
    this.#state = 'undecided';
    const res = this.#res as unknown as Methods;
    res.writeHead = (...args) => this.#writeHead(args);
    res.write = (...args) => this.#write(args);
    res.end = (...args) => this.#end(args);
  }

  #call(method: keyof Methods, ...args: unknown[]): unknown {
    return this.#original[method].apply(this.#res, args);
  }

  /** Settles the headers. Returns the encoder if there is a body to compress. */
  #decide(status: number, length = Number(this.#res.getHeader('content-length') ?? Infinity)): Encoder | undefined {
    const { ctx } = this.#exchange;
    this.#state = 'plain';
    const encoding = negotiate(ctx, status, length > 0 && length >= this.#threshold);
    return encoding && ctx.method !== 'HEAD' ? encoders[encoding] : undefined;
  }

  #writeHead(args: unknown[]): unknown {
    // Headers that are passed as an argument would override the ones that describe the compressed body.
    if (this.#state === 'undecided' && args.some((it) => typeof it === 'object')) this.#state = 'plain';
    const encoder = this.#state === 'undecided' ? this.#decide(Number(args[0])) : undefined;
    const result = this.#call('writeHead', ...args);
    if (encoder) this.#startStream(encoder.stream());
    return result;
  }

  #write(args: unknown[]): unknown {
    if (this.#state === 'undecided') this.#res.writeHead(this.#res.statusCode);
    if (this.#state === 'ended') return false;
    // An empty write only sends the headers.
    if (this.#state === 'plain' || (args[0] as Uint8Array | undefined)?.length === 0)
      return this.#call('write', ...args);
    return this.#input?.write(...(args as Parameters<Writable['write']>));
  }

  #end(args: unknown[]): unknown {
    if (this.#state === 'plain') return this.#call('end', ...args);
    const [chunk, charset] = args;
    const callback = args.find((it) => typeof it === 'function') as (() => void) | undefined;
    if (this.#state === 'undecided') {
      const length = typeof chunk === 'string' || chunk instanceof Uint8Array ? Buffer.byteLength(chunk) : 0;
      const encoder = this.#decide(this.#res.statusCode, this.#exchange.ctx.method === 'HEAD' ? undefined : length);
      const body = encoder && bytesOf(chunk, charset);
      if (!body) return this.#call('end', ...args);
      this.#compressWhole(encoder, body);
    } else if (this.#state === 'streaming') {
      this.#markEnded();
      this.#input?.end(bytesOf(chunk, charset));
    }
    return callback ? this.#res.once('finish', callback) : this.#res;
  }

  /** To its callers the response has ended, although Node's own `end` has to wait for the encoder. */
  #markEnded(): void {
    this.#state = 'ended';
    const yes = { value: true, configurable: true };
    // The headers may still lack the compressed length.
    const flushHeaders = { value: () => {}, configurable: true };
    Object.defineProperties(this.#res, { writableEnded: yes, headersSent: yes, flushHeaders });
  }

  #compressWhole(encoder: Encoder, body: Uint8Array): void {
    const { statusCode } = this.#res;
    const send = (compressed: Buffer): void => {
      this.#state = 'plain';
      for (const name of ['writableEnded', 'headersSent', 'flushHeaders']) Reflect.deleteProperty(this.#res, name);
      this.#res.statusCode = statusCode;
      const isChunked = this.#res.hasHeader('transfer-encoding') || this.#res.hasHeader('trailer');
      if (!isChunked) this.#res.setHeader('Content-Length', compressed.length);
      this.#call('end', compressed);
    };
    if (body.length <= maxSyncLength) return send(encoder.sync(body));
    this.#markEnded();
    encoder.async(body).then(send).catch(this.#fail);
  }

  #startStream(encoder: Transform): void {
    const input = batchedInput(encoder);
    this.#input = input;
    this.#state = 'streaming';
    (this.#res as unknown as Methods).emit = (...args) => {
      if (args[0] !== 'drain') return this.#call('emit', ...args);
      encoder.resume();
      // The body's writer has to wait until the encoder has room as well.
      return !input.writableNeedDrain && this.#call('emit', 'drain');
    };
    input.on('drain', () => this.#call('emit', 'drain')).on('error', this.#fail);
    encoder.on('data', (chunk) => this.#call('write', chunk) || encoder.pause()).on('error', this.#fail);
    encoder.on('end', () => this.#call('end'));
    void this.#exchange.closed().then(() => {
      input.destroy();
      encoder.destroy();
    });
  }

  readonly #fail = (error: Error): void => {
    if (!this.#res.destroyed && !this.#exchange.ctx.req.socket.destroyed) this.#exchange.report(error);
    this.#res.destroy();
  };
}
