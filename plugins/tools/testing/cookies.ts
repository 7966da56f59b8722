import { Cookie, CookieJar } from 'tough-cookie';

/** One browser's cookies. `localhost` gets no exception from `Secure`, so that a test shows what a site would do. */
export class Cookies {
  readonly #jar = new CookieJar(undefined, { allowSecureOnLocal: false });

  /** Stores a Set-Cookie header. Returns whether a browser would accept it. */
  keep(header: string, url: URL): boolean {
    const cookie = Cookie.parse(header);
    if (!cookie || (cookie.secure && url.protocol !== 'https:')) return false;
    if (typeof cookie.maxAge === 'number') {
      // The jar would count Max-Age from the cookie's last use. Browsers allow 400 days at most.
      cookie.expires = new Date(cookie.maxAge > 0 ? Date.now() + Math.min(cookie.maxAge, 400 * 86_400) * 1000 : 0);
      cookie.maxAge = null;
    }
    return this.#jar.setCookieSync(cookie, url.href, { ignoreError: true }) !== undefined;
  }

  header(url: URL): string {
    return this.#jar.getCookieStringSync(url.href);
  }

  /** If two cookies have the same name, the one with the longer path wins. */
  values(url: URL): Record<string, string> {
    const cookies = this.#jar.getCookiesSync(url.href, { sort: true });
    return Object.fromEntries(cookies.toReversed().map(({ key, value }) => [key, value]));
  }
}
