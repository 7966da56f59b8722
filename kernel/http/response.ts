import type { OutgoingHttpHeader, OutgoingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import type { Context } from 'koa';
import { type Edit, segmentsOf, type WholeBody, wholeBodyOf } from './body.js';
import { ForecourtError } from '../errors.js';
import type { Exchange } from '../index.js';
import { Halt } from './errors.js';
import { asHeader, locationOf, type RedirectOptions, redirectStatuses } from './redirect.js';
import { adoptStream } from './streams.js';

type CookieOptions = NonNullable<Parameters<Context['cookies']['set']>[2]>;

const contentHeaders = ['Type', 'Length', 'Encoding', 'Disposition', 'Range'].map((name) => `Content-${name}`);

/** The response as it is being built. Nothing is sent until the lifecycle has ended. */
export class Response {
  /** Every error caught on the way, in order. */
  readonly exceptions: Error[] = [];
  /** Whether the 500 for an unhandled error shows it. */
  renderExceptions = false;
  readonly #exchange: Exchange;
  readonly #edits: Edit[] = [];
  #status: number | undefined;
  #koaBody: unknown;
  #handled: readonly Error[] = [];
  #ending: { status: number; revision: number } | undefined;

  /** @internal */
  constructor(exchange: Exchange) {
    this.#exchange = exchange;
    this.#koaBody = exchange.ctx.response.body;
  }

  /** The status code, 200 at first. Koa starts at 404, so any other `ctx.status` was set on purpose, and counts. */
  get status(): number {
    const { statusCode } = this.#exchange.ctx.res;
    return this.#status ?? (statusCode === 404 ? 200 : statusCode);
  }
  set status(status: number) {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new ForecourtError('RESPONSE_INVALID', `${String(status)} is no status. Give a number from 200 to 599.`);
    }
    this.#status = status;
  }

  /** A copy of the headers, by lower-case name. They are Koa's, so `ctx.set()` reaches the same ones. */
  get headers(): OutgoingHttpHeaders {
    return this.#exchange.ctx.res.getHeaders();
  }
  /** Returns a header that has been set. */
  getHeader(name: string): OutgoingHttpHeader | undefined {
    return this.#exchange.ctx.res.getHeader(name);
  }
  /** Sets a header. Characters that a header cannot hold, such as line breaks, are percent-encoded. */
  setHeader(name: string, value: string | string[]): void {
    const { res } = this.#exchange.ctx;
    if (!res.headersSent) res.setHeader(name, asHeader(value));
  }
  /** Adds a value to a header, and keeps its earlier values. */
  appendHeader(name: string, value: string | string[]): void {
    this.#exchange.ctx.append(name, asHeader(value));
  }
  /** Removes a header. */
  removeHeader(name: string): void {
    this.#exchange.ctx.remove(name);
  }

  /** Sets a cookie to any text, HttpOnly and SameSite=Lax unless `options` say otherwise. `null` deletes it. */
  setCookie(name: string, value: string | null, options?: CookieOptions): void {
    if (this.#exchange.ctx.headerSent) return;
    const encoded = value && encodeURIComponent(value);
    this.#exchange.ctx.cookies.set(name, encoded, { sameSite: 'lax', overwrite: true, ...options });
  }

  /** The body: the segments joined, or what was assigned. An assigned body is sent alone, with no view script or layout. */
  get body(): WholeBody {
    return wholeBodyOf(this.#edits) ?? [...this.segments.values()].join('');
  }
  set body(body: WholeBody) {
    if (typeof body !== 'string' && !(body instanceof Uint8Array) && !(body instanceof Readable)) {
      throw new ForecourtError('RESPONSE_INVALID', 'A body is text, a Buffer or a Node stream. For data, use json().');
    }
    this.#edits.push({ kind: 'whole', body: body instanceof Readable ? adoptStream(body, this.#exchange) : body });
  }

  /** A copy of the segments, in order. */
  get segments(): ReadonlyMap<string, string> {
    return segmentsOf(this.#edits);
  }

  /** @internal Whether someone has set `ctx.body`, which then counts as the whole body. */
  get hasKoaBody(): boolean {
    return this.#exchange.ctx.response.body !== this.#koaBody && wholeBodyOf(this.#edits) === undefined;
  }

  /** Whether a page is still wanted: there is no whole body, no redirect, and no status that rules out a body. */
  get wantsPage(): boolean {
    const { status } = this;
    if (wholeBodyOf(this.#edits) !== undefined || this.hasKoaBody || status === 204 || status === 304) return false;
    return status < 300 || !redirectStatuses.includes(status) || this.getHeader('Location') === undefined;
  }

  /** Whether the response is a stream of server-sent events, going by its Content-Type. */
  get isEventStream(): boolean {
    // Headers that were only passed to `writeHead` are kept nowhere but in the text that Node sent.
    const head = String((this.#exchange.ctx.res as { _header?: string })._header);
    const type = this.getHeader('Content-Type') ?? /^content-type: *(.*)/im.exec(head)?.[1];
    return /^text\/event-stream\b/i.test(String(type));
  }

  /** Adds text to the end of a segment. */
  write(text: string, segment = 'default'): void {
    this.#edits.push({ kind: 'write', segment, text });
  }
  /** Replaces a segment and moves it last. */
  append(text: string, segment = 'default'): void {
    this.#edits.push({ kind: 'append', segment, text });
  }
  /** Replaces a segment and moves it first. */
  prepend(text: string, segment = 'default'): void {
    this.#edits.push({ kind: 'prepend', segment, text });
  }
  /** Empties the body, with all its segments. */
  clearBody(): void {
    this.#edits.push({ kind: 'clear' });
  }

  /** Reserves a place at the end of a segment, and returns the function that fills it with text. */
  reserve(segment = 'default'): (text: string) => void {
    const edit: Edit = { kind: 'write', segment, text: '' };
    this.#edits.push(edit);
    return (text) => {
      edit.text = text;
    };
  }

  /** Counts the edits of the body, for `undo`. */
  get revision(): number {
    return this.#edits.length;
  }
  /** Removes the body's edits between two revisions, and keeps later ones. */
  undo(from: number, to = this.revision): void {
    this.#edits.splice(from, to - from);
  }

  /** Drops an assigned body and the headers that describe content, so that another kind of page can be sent. */
  resetContent(): void {
    this.#edits.push({ kind: 'whole', body: undefined });
    this.#koaBody = this.#exchange.ctx.response.body;
    for (const name of [...contentHeaders, 'ETag', 'Last-Modified']) this.removeHeader(name);
  }

  /** Starts afresh for an error page. Cookies and headers that are not about the old body stay. */
  reset(status: number): void {
    this.status = status;
    this.clearBody();
    this.resetContent();
    for (const name of ['Location', 'Cache-Control', 'Expires']) this.removeHeader(name);
  }

  /** Whether `end()`, `halt()` or a redirect has ended the response. */
  get ended(): boolean {
    return this.#ending !== undefined;
  }

  /** Sends the response as it stands. The lifecycle stops when the running hook or action returns. */
  end(): void {
    this.#ending ??= { status: this.status, revision: this.revision };
  }

  /** Ends the response and stops the calling code as well. A `catch` that swallows this undoes nothing. */
  halt(): never {
    this.end();
    throw new Halt();
  }

  /** Ends the response with a redirect, unless it has ended already. */
  redirect(url: string, options: RedirectOptions = {}): void {
    if (this.ended) return;
    const { status = 302, exit = true } = options;
    if (!redirectStatuses.includes(status)) {
      throw new ForecourtError('RESPONSE_INVALID', `${status} does not redirect. Use ${redirectStatuses.join(', ')}.`);
    }
    const { ctx, request } = this.#exchange;
    const { prependBase = !request.builtPaths?.has(url.replace(/[?#].*/s, '')) } = options;
    this.setHeader('Location', locationOf(url, prependBase ? request.baseUrl : '', ctx.host, options));
    this.#status = status;
    this.clearBody();
    if (exit) this.end();
  }

  /** The errors that will turn the response into a 500, unless a plugin handles them. */
  get unhandled(): Error[] {
    return this.exceptions.filter((error, at) => this.#handled[at] !== error);
  }
  /** Marks the errors so far as handled, so that they do not cause a 500. */
  markHandled(): void {
    this.#handled = [...this.exceptions];
  }

  /** Opens an ended response for the `send` hooks, and undoes what was done after `end()`. The lifecycle calls it. */
  reopen(): void {
    if (!this.#ending) return;
    this.#status = this.#ending.status;
    this.undo(this.#ending.revision);
    this.#ending = undefined;
    // A refusal or redirect shows nothing that a failed check was meant to hide, so it handles the errors.
    if (this.#status >= 300) this.markHandled();
  }
}
