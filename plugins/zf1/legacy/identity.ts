import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import type { Identity, IdentitySource } from '../../security/auth/index.js';
import { type Header, forwardingHeaders } from './headers.js';
import type { LegacySettings } from './options.js';
import type { Site } from './site.js';

interface Entry {
  /** A hash of the headers sent to PHP, because a session may be bound to a host, an address or a browser. */
  readonly headersHash: string;
  readonly identity: Promise<Identity | undefined>;
  expires: number;
}

const maxResponseSize = 64 * 1024;
const hash = (text: string): string => createHash('sha256').update(text).digest('base64');

async function readIdentity(incoming: IncomingMessage): Promise<Identity | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxResponseSize)
      throw new Error(`its answer, a ${incoming.statusCode}, was over ${maxResponseSize} bytes`);
    chunks.push(chunk);
  }
  if (incoming.statusCode === 401) return undefined;
  if (incoming.statusCode !== 200) throw new Error(`its status was ${incoming.statusCode}`);
  const text = Buffer.concat(chunks).toString().trim();
  if (text === 'null') return undefined;
  try {
    if (text.startsWith('{')) return JSON.parse(text) as Identity;
  } catch {
    // The parser's message would put a piece of the response in the log.
  }
  throw new Error('its answer was neither a JSON object nor null');
}

/** Asks the PHP site which user the visitor's cookies belong to, and caches the result. */
export class LegacyIdentities implements IdentitySource {
  readonly #site: Site;
  readonly #settings: LegacySettings;
  readonly #path: string;
  /** By a hash of the cookies, oldest first. */
  readonly #entries = new Map<string, Entry>();

  constructor(site: Site, settings: LegacySettings, path: string) {
    this.#site = site;
    this.#settings = settings;
    this.#path = path;
  }

  async identify({ ctx }: Exchange): Promise<Identity | undefined> {
    const cookies = ctx.get('Cookie');
    if (!cookies) return undefined;
    const headers: Header[] = [...forwardingHeaders(ctx, this.#settings), ['Cookie', cookies]];
    if (ctx.get('User-Agent')) headers.push(['User-Agent', ctx.get('User-Agent')]);
    const [key, headersHash] = [hash(cookies), hash(JSON.stringify(headers))];
    const cached = this.#entries.get(key);
    const entry =
      cached?.headersHash === headersHash && Date.now() < cached.expires
        ? cached
        : this.#addEntry(key, headersHash, headers);
    // A copy, so that no request can change what another sees.
    return structuredClone(await entry.identity);
  }

  /** Drops the visitor's cached identity, even if it is still being fetched. */
  forget({ ctx }: Exchange): void {
    if (this.#entries.size > 0) this.#entries.delete(hash(ctx.get('Cookie')));
  }

  #addEntry(key: string, headersHash: string, headers: readonly Header[]): Entry {
    const { identityTtl, identityCacheSize } = this.#settings;
    const entry: Entry = { headersHash, identity: this.#fetchIdentity(headers), expires: Infinity };
    entry.identity.then(
      () => (entry.expires = Date.now() + identityTtl),
      () => (entry.expires = 0),
    );
    this.#entries.delete(key);
    for (const oldest of this.#entries.keys()) {
      if (this.#entries.size < identityCacheSize) break;
      this.#entries.delete(oldest);
    }
    this.#entries.set(key, entry);
    return entry;
  }

  async #fetchIdentity(forwarded: readonly Header[]): Promise<Identity | undefined> {
    const { url, identityTimeout } = this.#settings;
    const signal = AbortSignal.timeout(identityTimeout);
    const headers: Header[] = [...forwarded, ['Accept', 'application/json']];
    try {
      return await readIdentity(await this.#site.send({ method: 'GET', path: this.#path, headers, signal }));
    } catch (cause) {
      const { message, code } = cause as NodeJS.ErrnoException;
      const found = signal.aborted
        ? `it took over ${identityTimeout} ms, perhaps waiting for the lock on the visitor's session`
        : message || code;
      const detail = `The PHP site at ${url} did not say who the visitor is: ${found}. Check that it runs, and legacy.identityUrl.`;
      throw new ForecourtError('LEGACY_IDENTITY', detail, { status: 503, cause });
    }
  }
}
