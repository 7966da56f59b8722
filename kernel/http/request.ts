import type { IncomingHttpHeaders } from 'node:http';
import { unescape } from 'node:querystring';
import type { Context } from 'koa';

/** The three names that identify an action. */
export interface Names {
  /** The module's name, such as `default` or `admin`. */
  module: string;
  /** The controller's name as in a URL, such as `wish-list`. */
  controller: string;
  /** The action's name as in a URL, such as `show-all`. */
  action: string;
}

/** Request parameters by name. */
export type Params = Record<string, unknown>;

/** Where a forward leads. Names that it leaves out stay as they are. */
export interface Destination extends Partial<Names> {
  /** Params to set for the next action. */
  params?: Params;
}

// A prototype with nothing on it: `constructor` and `__proto__` are ordinary keys, at an ordinary object's speed.
const blank = Object.create(null) as object;
const noNames: Names = { module: '', controller: '', action: '' };

/** The client's request, and the module, controller and action that it is for. Plugins may change those names. */
export class Request {
  /** Whether the action has been dispatched. Set it to `false` to ask for another pass of the dispatch loop. */
  dispatched = false;
  /** The path as sent, without the query and the base URL. Change it in `routeStartup` to route another. */
  path: string;
  /** The prefix of the site's URLs, with no final slash. */
  baseUrl = '';
  /** The path lies outside the base URL, so the middleware after Forecourt is asked first. */
  isOutsideBase = false;
  /** Paths that were built with the base URL in front, so that a redirect to one does not add it again. */
  builtPaths: Set<string> | undefined;
  /** The variables that the route matched. */
  routeParams: Readonly<Params> = Object.create(blank) as Params;
  /** The parsed body, whatever the method. */
  body: unknown;
  /** Turns names, however they are spelt, into canonical ones. The dispatcher supplies it. */
  canonicalise = (spelt: Names): Names => spelt;
  /** Reads the query string when something first asks for it. */
  parseQuery: (text: string) => Params = () => this.#ctx.query;
  readonly #ctx: Context;
  #spelt = noNames;
  #names = noNames;
  #set = Object.create(blank) as Params;
  #query: Params | undefined;

  /** @internal */
  constructor(ctx: Context) {
    this.#ctx = ctx;
    // Not ctx.path, which throws on some absolute URLs.
    this.path = /^(?:https?:\/\/[^/?#]*)?([^?#]*)/i.exec(ctx.request.url)?.[1] || '/';
  }

  /** The module that the request is for, in its canonical spelling. */
  get module(): string {
    return this.#names.module;
  }
  set module(module: string) {
    this.rewrite({ module });
  }
  /** The controller that the request is for, in its canonical spelling. */
  get controller(): string {
    return this.#names.controller;
  }
  set controller(controller: string) {
    this.rewrite({ controller });
  }
  /** The action that the request is for, in its canonical spelling. */
  get action(): string {
    return this.#names.action;
  }
  set action(action: string) {
    this.rewrite({ action });
  }

  /** The three names as they stand now. Later changes leave the object alone. */
  get names(): Readonly<Names> {
    return this.#names;
  }
  /** The HTTP method, in upper case. */
  get method(): string {
    return this.#ctx.request.method;
  }
  /** The request's headers, by lower-case name. */
  get headers(): IncomingHttpHeaders {
    return this.#ctx.req.headers;
  }

  /** Whether a script sent it, going by X-Requested-With. `fetch` adds that header only if it is told to. */
  get isXmlHttpRequest(): boolean {
    return String(this.headers['x-requested-with']).toLowerCase() === 'xmlhttprequest';
  }

  /** The query string as sent, without its `?`. */
  get queryString(): string {
    return /^[^?#]*\?([^#]*)/.exec(this.#ctx.url)?.[1] ?? '';
  }

  /** The parsed query string. */
  get query(): Params {
    return (this.#query ??= this.parseQuery(this.queryString));
  }
  set query(query: Params) {
    this.#query = query;
  }

  /** A copy of all params: those set or routed, over the query's, over those of a POST's body. */
  get params(): Readonly<Params> {
    return Object.assign(Object.create(null) as Params, this.#posted, this.query, this.#set);
  }

  get #posted(): Params | undefined {
    const { body } = this;
    // A list or a Buffer has no fields, only a `length` and indexes.
    const hasFields = typeof body === 'object' && body !== null && !(Symbol.iterator in body);
    return hasFields && this.method === 'POST' ? (body as Params) : undefined;
  }

  /** Returns one param as text. A list or an object counts as absent: read those from `params`. */
  getParam(name: string): string | undefined {
    const value = this.#set[name] ?? own(this.query, name) ?? own(this.#posted, name);
    if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value);
    return typeof value === 'string' ? value : undefined;
  }

  /** Sets a param over any in the query or body. `undefined` and `null` unset it. */
  setParam(name: string, value: unknown): void {
    if (value === undefined || value === null) Reflect.deleteProperty(this.#set, name);
    else this.#set[name] = value;
  }

  /** Drops the params that were set or routed. The query and body stay. */
  clearParams(): void {
    this.#set = Object.create(blank) as Params;
  }

  /** Returns a cookie's decoded value. */
  getCookie(name: string): string | undefined {
    const value = this.#ctx.cookies.get(name);
    return value && unescape(value);
  }

  /** Changes the names and params, without asking for another pass. */
  rewrite(to: Destination): void {
    const { module = this.#spelt.module, controller = this.#spelt.controller, action = this.#spelt.action } = to;
    this.#spelt = { module, controller, action };
    this.#names = this.canonicalise(this.#spelt);
    if (to.params) for (const name of Object.keys(to.params)) this.setParam(name, to.params[name]);
  }

  /** Asks for another pass, with these names and params. The calling code goes on. */
  forward(to: Destination): void {
    this.rewrite(to);
    this.dispatched = false;
  }
}

function own(params: Params | undefined, name: string): unknown {
  return params && Object.hasOwn(params, name) ? params[name] : undefined;
}
