import { type HelperCall, recordPageHelpers, replayPageHelpers, ViewHelper } from '../../../helpers/index.js';
import type { Exchange } from '../../../kernel/index.js';
import { type FragmentBody, Markup, toText, type Variables } from '../../../views/index.js';
import { checkOptions, type EntrySettings, invalidArgument } from './arguments.js';
import type { Caches } from './caches.js';
import { hashOf, type Validity } from './entries.js';
import { findOrBegin, localeOf, type Miss, watchCookies } from './rendering.js';
import { deserialize, serialize } from './serialize.js';

interface Fragment {
  readonly text: string;
  readonly calls: readonly HelperCall[];
}

/** An object has no text that tells it from another, so it would give two things one key. */
function keyPartOf(value: unknown, at: number): unknown {
  const isNil = value === undefined || value === null;
  if (Array.isArray(value)) return value.map(keyPartOf);
  if (isNil && at > 0) return null;
  const isScalar = ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
  if (isScalar || value instanceof Date || value instanceof Markup) return toText(value);
  const remedy = "Give text, numbers or dates, as in {% cache 'boat', boat.id %}.";
  throw invalidArgument('A part of the key of {% cache %}', value, remedy);
}

function settingsOf(named: Variables): EntrySettings {
  const tags = [named.tags].flat().map((tag) => (tag instanceof Markup ? toText(tag) : tag));
  return checkOptions('{% cache %}', { ...named, tags: 'tags' in named ? (tags as string[]) : [] });
}

/** Returns a function that says why what has been rendered since this call is for one visitor alone, if it is. */
function watchVisitor(exchange: Exchange): (bytes: Buffer) => string | undefined {
  watchCookies(exchange);
  let page = exchange;
  while (page.isBranch) page = page.view.parent?.exchange as Exchange;
  const cookiesSet = (): string => String(page.response.getHeader('Set-Cookie'));
  const before = { use: page['forecourt:personalUse'], nonce: page.peek('cspNonce'), cookies: cookiesSet() };
  return (bytes) => {
    const [use, nonce] = [page['forecourt:personalUse'], page.peek('cspNonce')];
    if (use !== before.use) return `it ${use?.cause === before.use?.cause ? 'read a cookie' : use?.cause?.text}`;
    if (cookiesSet() !== before.cookies) return 'it set a cookie';
    // V8 writes a text with one or two bytes to a character.
    const holdsNonce = nonce && (bytes.includes(nonce, 0, 'latin1') || bytes.includes(nonce, 0, 'utf16le'));
    return nonce !== before.nonce || holdsNonce ? 'it used the CSP nonce' : undefined;
  };
}

/** What `{% cache %}` calls. It returns the body's text, from the cache if it can. */
export class FragmentHelper extends ViewHelper {
  readonly #caches: Caches;
  /** For a view with no request. */
  readonly #ownParts: Validity[] = [];

  constructor(services: { 'forecourt:caches': Caches }) {
    super();
    this.#caches = services['forecourt:caches'];
  }

  async direct(body: FragmentBody, key: unknown[], named: Variables = {}): Promise<string> {
    const { entries } = this.#caches;
    const [parts, settings] = [(key.length > 0 ? key : [undefined]).map(keyPartOf), settingsOf(named)];
    if (!entries.isCaching) return body.render();

    const found = await findOrBegin(entries, `fragment ${hashOf([parts, body.id, this.#surroundings])}`, settings);
    if ('end' in found) return this.#render(body, found);
    const { text, calls } = deserialize(found.bytes) as Fragment;
    this.#parts.push(found);
    await replayPageHelpers(this.view, calls);
    return text;
  }

  get #parts(): Validity[] {
    return this.view.exchange?.['forecourt:cacheState'].parts ?? this.#ownParts;
  }

  /** What changes a body's links and texts without being among its variables. */
  get #surroundings(): unknown[] {
    const { exchange, setting, module, doctype } = this.view;
    const site = exchange && [exchange.ctx.protocol, exchange.ctx.host, exchange.request.baseUrl, localeOf(exchange)];
    return [site, setting.locale, setting.serverUrl, module, doctype];
  }

  async #render(body: FragmentBody, miss: Miss): Promise<string> {
    const { exchange } = this.view;
    const from = this.#parts.length;
    let result: Parameters<Miss['end']>[0];
    try {
      const whyPersonal = exchange && watchVisitor(exchange);
      const { result: text, calls } = await recordPageHelpers(this.view, body.render);
      const bytes = serialize({ text, calls: calls ?? [] } satisfies Fragment, 'A fragment');
      const reason =
        whyPersonal?.(bytes) ??
        (calls ? undefined : 'it gave a head helper or placeholder something other than text and plain data') ??
        (body.wasInterrupted() ? 'it left a loop with break or continue' : undefined);
      if (reason) this.#caches.explain(`The fragment at ${body.place()}`, reason);
      else result = { bytes, parts: this.#parts.slice(from) };
      return text;
    } finally {
      this.#parts.push(await miss.end(result));
    }
  }
}
