import type { ClientRequest, IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';
import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { framingHeader, consumedBody } from './body.js';
import { copyHead, loopHeader, forwardingHeaders, clientHeaders } from './headers.js';
import type { LegacySettings } from './options.js';
import type { Site } from './site.js';

/** Returns the URL as it was sent, but without a scheme and host, which PHP's server could take for a proxy request. */
function targetOf({ ctx }: Exchange): string {
  return ctx.originalUrl.replace(/^[a-z][a-z\d+.-]*:\/\/[^/?#]*\/?/i, '/');
}

/** Sends one request to PHP, and streams the response back to the visitor. */
export class ProxyRequest {
  readonly #exchange: Exchange;
  readonly #settings: LegacySettings;
  readonly #abort = new AbortController();
  #outgoing: ClientRequest | undefined;
  #timer: NodeJS.Timeout | undefined;
  #stoppedBy: 'visitor' | 'timeout' | undefined;

  constructor(exchange: Exchange, settings: LegacySettings) {
    this.#exchange = exchange;
    this.#settings = settings;
  }

  /** Rejects only while an error page is still possible. `onResponse` is called before anything is sent. */
  async run(site: Site, onResponse: () => void): Promise<void> {
    const exchange = this.#exchange;
    const { ctx } = exchange;
    const { req, res, socket } = ctx;
    const [framing, loop] = [framingHeader(exchange), loopHeader(ctx, this.#settings)];
    const bytes = framing && req.readableEnded ? await consumedBody(exchange) : undefined;
    const leave = (): void => this.#stop('visitor');
    // A response that is queued behind another on its connection gets no `close` event.
    const connection = res.socket ? res : socket;
    connection.once('close', leave);
    this.#timer = setTimeout(() => this.#onTimeout(), this.#settings.timeout);
    try {
      if (socket.destroyed) return void (ctx.respond = false);
      const incoming = await site.send({
        method: ctx.method,
        path: targetOf(exchange),
        headers: [
          ...forwardingHeaders(ctx, this.#settings),
          ...clientHeaders(ctx),
          loop,
          ...(framing ? [framing] : []),
        ],
        signal: this.#abort.signal,
        writeBody: framing && ((outgoing) => (bytes ? outgoing.end(bytes) : this.#upload(outgoing))),
      });
      onResponse();
      await this.#download(incoming);
    } catch (cause) {
      if (this.#stoppedBy !== 'visitor' && !res.headersSent) throw this.#failure(cause as Error);
      if (this.#stoppedBy !== 'visitor') exchange.report(this.#failure(cause as Error));
      // The status has been sent, so only a broken connection can show that the response is incomplete.
      ctx.respond = false;
      res.destroy();
    } finally {
      clearTimeout(this.#timer);
      this.#timer = undefined;
      connection.off('close', leave);
      this.#dropUpload();
    }
  }

  readonly #resetTimeout = (): void => void this.#timer?.refresh();

  #upload(outgoing: ClientRequest): void {
    this.#outgoing = outgoing;
    this.#exchange.ctx.req.on('data', this.#resetTimeout).pipe(outgoing);
  }

  /** Discards the body that PHP did not read, because it would block the connection's next request. */
  #dropUpload(): void {
    if (!this.#outgoing) return;
    this.#exchange.ctx.req.off('data', this.#resetTimeout).unpipe(this.#outgoing).resume();
    this.#outgoing.destroy();
  }

  async #download(incoming: IncomingMessage): Promise<void> {
    const { ctx, response } = this.#exchange;
    const { statusCode = 0 } = incoming;
    if (statusCode < 200 || statusCode > 599) {
      incoming.destroy();
      throw new Error(`its status was ${statusCode}`);
    }
    response.resetContent();
    response.removeHeader('Content-Language');
    response.status = statusCode;
    copyHead(incoming, ctx.res);
    ctx.respond = false;
    // Sends the head now. `flushHeaders` would re-encode its bytes.
    if (incoming.readableLength === 0 && !incoming.complete) ctx.res.write(Buffer.alloc(0));
    this.#resetTimeout();
    incoming.on('data', this.#resetTimeout).pipe(ctx.res);
    await finished(incoming);
  }

  #onTimeout(): void {
    const { req, res } = this.#exchange.ctx;
    const outgoing = this.#outgoing;
    // An upload that has stalled is not PHP's fault, and the server's own `requestTimeout` ends it.
    const awaitsBody = outgoing?.socket?.connecting === false && !req.complete && !outgoing.writableNeedDrain;
    if (awaitsBody && !res.headersSent) this.#resetTimeout();
    else this.#stop(res.writableNeedDrain ? 'visitor' : 'timeout');
  }

  #stop(by: 'visitor' | 'timeout'): void {
    this.#stoppedBy ??= by;
    this.#abort.abort();
  }

  #failure(cause: NodeJS.ErrnoException): ForecourtError {
    const { url, timeout } = this.#settings;
    if (this.#stoppedBy === 'timeout') {
      const message = `The PHP site at ${url} was silent for ${timeout} ms. Find what holds it up, or raise legacy.timeout.`;
      return new ForecourtError('LEGACY_TIMEOUT', message, { status: 504 });
    }
    const message = `The PHP site at ${url} gave no whole answer: ${cause.message || cause.code}. Check that it runs, and legacy.url.`;
    return new ForecourtError('LEGACY_UNAVAILABLE', message, { status: 502, cause });
  }
}
