import type { OutgoingHttpHeaders } from 'node:http';
import type { Exchange } from '../../../kernel/index.js';
import { actionPath } from '../../kit/index.js';
import { cachePage } from './annotation.js';
import type { EntrySettings } from './arguments.js';
import type { Caches } from './caches.js';
import { hashOf } from './entries.js';
import { findOrBegin, localeOf, type Miss, watchCookies } from './rendering.js';
import { deserialize, serialize } from './serialize.js';
import { whyNotServed, whyNotStored } from './sharing.js';
import { capturePage, respondWithPage, type StoredPage, varyOf } from './stored-page.js';

/** What a page turned out to depend on beside its address: `header accept` or `cookie theme`. */
type Inputs = readonly string[];

/** A page that is being rendered for the cache. */
interface Rendering {
  readonly address: string;
  readonly inputs: Inputs;
  readonly settings: EntrySettings;
  readonly headers: OutgoingHttpHeaders;
  readonly miss: Miss;
}

/** One request's use of the page cache. */
export class PageCache {
  readonly #exchange: Exchange;
  readonly #caches: Caches;
  #name = '';
  #rendering: Rendering | undefined;
  /** What choosing the locale added to Vary. It is held back until `send`, as the key has the locale itself. */
  #localeVary: readonly string[] = [];

  constructor(exchange: Exchange, caches: Caches) {
    this.#exchange = exchange;
    this.#caches = caches;
  }

  /** Whether the page is being rendered in order to be stored. */
  get isRendering(): boolean {
    return this.#rendering !== undefined;
  }

  /** Responds with the cached page, or else gets ready to store the page that the action makes. */
  async serve(): Promise<void> {
    const exchange = this.#exchange;
    const { entries } = this.#caches;
    const settings = cachePage.of(exchange.target);
    if (!settings || this.#rendering) return;
    this.#name = `The page of ${actionPath(exchange.request.names)}`;
    const reason = whyNotServed(exchange);
    if (reason) return this.#caches.explain(this.#name, reason);

    const address = this.#addressOf();
    if (address === undefined) return this.#caches.explain(this.#name, 'one of its params is not plain data');
    const known = await entries.read(`inputs ${address}`);
    const inputs = this.#inputsWith(known ? (deserialize(known.bytes) as Inputs) : []);
    const key = this.#keyOf(address, inputs);
    // An action may leave the body out of its response to HEAD, so only GET fills the cache.
    const found = await (exchange.request.method === 'GET' ? findOrBegin(entries, key, settings) : entries.read(key));
    if (!found) return;
    // The deadline may have passed meanwhile.
    if (exchange.stopped || exchange.response.exceptions.length > 0) return void ('end' in found && found.end());
    if (!('end' in found)) return respondWithPage(exchange, deserialize(found.bytes) as StoredPage);
    this.#rendering = { address, inputs, settings, headers: structuredClone(exchange.response.headers), miss: found };
  }

  /** Stores the finished page, if visitors may share it. */
  async store(): Promise<void> {
    const exchange = this.#exchange;
    const rendering = this.#rendering;
    let result: Parameters<Miss['end']>[0];
    try {
      if (!rendering) return;
      const reason = whyNotStored(exchange);
      if (reason) return this.#caches.explain(this.#name, reason);
      const { address, settings, headers } = rendering;
      const inputs = this.#inputsWith(rendering.inputs);
      const bytes = serialize(capturePage(exchange, headers), this.#name);
      result = { bytes, parts: exchange['forecourt:cacheState'].parts, key: this.#keyOf(address, inputs) };
      if (inputs.length === 0) return;
      const { entries } = this.#caches;
      await entries.write(await entries.lease(`inputs ${address}`, settings), serialize(inputs, this.#name));
    } finally {
      for (const name of this.#localeVary) exchange.ctx.vary(name);
      await rendering?.miss.end(result);
    }
  }

  /** Returns a hash of all that is known to choose the page, or `undefined` if a param cannot be a part of one. */
  #addressOf(): string | undefined {
    const exchange = this.#exchange;
    const { ctx, request } = exchange;
    const site = [ctx.protocol, ctx.host, request.baseUrl, this.#chooseLocale()];
    const format = [exchange.peek('contextSwitch')?.current, request.isXmlHttpRequest];
    try {
      const params = serialize(request.params, 'The params').toString('latin1');
      return hashOf([site, format, ctx.originalUrl, request.path, request.queryString, request.names, params]);
    } catch {
      return undefined;
    }
  }

  /** Negotiates the locale now, without making the page depend on the cookie and header that it came from. */
  #chooseLocale(): string | undefined {
    const exchange = this.#exchange;
    const [vary, use] = [varyOf(exchange), exchange['forecourt:personalUse']];
    const locale = localeOf(exchange);
    this.#localeVary = varyOf(exchange).filter((name) => !vary.includes(name));
    exchange['forecourt:personalUse'] = use;
    exchange.response.removeHeader('Vary');
    for (const name of vary) exchange.ctx.vary(name);
    return locale;
  }

  #inputsWith(known: Inputs): Inputs {
    const exchange = this.#exchange;
    const headers = varyOf(exchange).map((name) => `header ${name.toLowerCase()}`);
    const cookies = [...(exchange['forecourt:personalUse']?.cookies ?? [])].map((name) => `cookie ${name}`);
    return [...new Set([...known, ...headers, ...cookies])].sort();
  }

  #keyOf(address: string, inputs: Inputs): string {
    const exchange = this.#exchange;
    const use = exchange['forecourt:personalUse'];
    const values = inputs.map((input) => {
      const name = input.slice(input.indexOf(' ') + 1);
      return input.startsWith('header') ? exchange.request.headers[name] : exchange.ctx.cookies.get(name);
    });
    // Reading a cookie for the key is no use of it by the page.
    exchange['forecourt:personalUse'] = use;
    return `page ${hashOf([address, inputs, values])}`;
  }
}

/** Has the dispatcher ask the cache once the guards, `init` and `preDispatch` have let the request through. */
export function prepareForPage(exchange: Exchange): void {
  const { outcome, request } = exchange;
  if (!outcome || (request.method !== 'GET' && request.method !== 'HEAD')) return;
  watchCookies(exchange);
  outcome.beforeAction = () => exchange['forecourt:pageCache'].serve();
}

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal */
    readonly 'forecourt:pageCache': PageCache;
  }
}
