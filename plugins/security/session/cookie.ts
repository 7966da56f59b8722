import type { Exchange } from '../../../kernel/index.js';
import { optionalService } from '../../kit/index.js';
import type { Settings } from './options.js';
import type { SessionRecord } from './records.js';

/** Each id costs a read of the store, and the client chooses how many it sends. */
const maxIds = 4;

/** Whether the cookie's name or SameSite value makes browsers drop it unless it is Secure. */
export const needsSecure = ({ name, cookie_samesite }: Settings): boolean =>
  /^none$/i.test(cookie_samesite) || /^__(host|secure)-/i.test(name);

/** Reads and sets one cookie for one request. */
export class SessionCookie {
  readonly #exchange: Exchange;
  readonly #settings: Settings;

  constructor(exchange: Exchange, settings: Settings) {
    this.#exchange = exchange;
    this.#settings = settings;
  }

  /** The request's values for this name. A browser sends one for each path that matches, the longest first. */
  get ids(): string[] {
    const start = `${this.#settings.name}=`;
    const header = this.#exchange.request.headers.cookie;
    if (!header?.includes(start)) return [];
    const ids: string[] = [];
    for (const part of header.split(';')) {
      const pair = part.trim();
      const id = pair.startsWith(start) && pair.slice(start.length).replace(/^"|"$/g, '');
      if (id && ids.length < maxIds && !ids.includes(id)) ids.push(id);
    }
    return ids;
  }

  /** The path that the mount prefix or base URL calls for. There is none if the options or the name decide. */
  get basePath(): string | undefined {
    const { baseUrl, isOutsideBase } = this.#exchange.request;
    const { cookie_path, name } = this.#settings;
    if (cookie_path !== undefined || /^__host-/i.test(name) || isOutsideBase) return undefined;
    // A request that ends before the router has run has no base URL yet.
    if (baseUrl === '' && optionalService(this.#exchange.services, 'router')?.baseUrl) return undefined;
    // A mount prefix is read from the URL, so it may hold what would end the attribute.
    return /^(\/[!-:<-~]*)?$/.test(baseUrl) ? baseUrl || '/' : undefined;
  }

  /** Whether the cookie is limited to a mount prefix or base URL. */
  get isPrefixed(): boolean {
    return (this.basePath ?? '/') !== '/';
  }

  /** Whether a record is this app's. The browser also sends the cookie of an app at a shorter path. */
  owns({ path }: SessionRecord): boolean {
    return path === undefined || !this.isPrefixed || path === this.basePath;
  }

  /** Sets the cookie. Koa's `cookies` is not used, because it throws for Secure behind a proxy that ends TLS. */
  set(id: string, maxAge?: number, path = this.#settings.cookie_path ?? this.basePath ?? '/'): void {
    const [{ ctx, response }, settings] = [this.#exchange, this.#settings];
    const parts = [
      `${settings.name}=${id}`,
      `Path=${path}`,
      settings.cookie_domain && `Domain=${settings.cookie_domain}`,
      maxAge !== undefined && `Max-Age=${maxAge}`,
      `SameSite=${settings.cookie_samesite}`,
      settings.cookie_httponly && 'HttpOnly',
      (settings.cookie_secure ?? (ctx.secure || needsSecure(settings))) && 'Secure',
    ];
    response.appendHeader('Set-Cookie', parts.filter(Boolean).join('; '));
  }

  remove(path?: string): void {
    this.set('', 0, path);
  }
}
