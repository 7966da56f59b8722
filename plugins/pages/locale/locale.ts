import { type Exchange, ForecourtError, suggest } from '../../../kernel/index.js';
import type { Translator } from './translator.js';

const oneYear = 365 * 24 * 60 * 60 * 1000;

/** One request's locale. */
export class Locale {
  readonly #exchange: Exchange;
  readonly #translator: Translator;
  readonly #cookie: string | false;
  #chosen: string | undefined;
  #preferred: string | undefined;

  /** @internal */
  constructor(exchange: Exchange, translator: Translator, cookie: string | false) {
    this.#exchange = exchange;
    this.#translator = translator;
    this.#cookie = cookie;
  }

  /** One of the site's locales: the one set here, or the route's, the cookie's, Accept-Language's, or the default. */
  get name(): string {
    return (
      this.#chosen ??
      this.#translator.namedIn(this.#exchange.request.routeParams) ??
      (this.#preferred ??= this.#negotiate())
    );
  }
  set name(name: string) {
    const locale = this.#translator.find(name);
    if (locale === undefined) {
      const message = `The site has no locale ${JSON.stringify(name)}. ${suggest(name, this.#translator.locales)}`;
      throw new ForecourtError('LOCALE_UNKNOWN', message, { status: 400, badInput: true });
    }
    this.#chosen = locale;
  }

  translate(id: string): string {
    return this.#translator.translate(id, this.name);
  }

  /** Keeps the locale in the visitor's cookie for a year. */
  remember(): void {
    if (this.#cookie !== false) this.#exchange.response.setCookie(this.#cookie, this.name, { maxAge: oneYear });
  }

  #negotiate(): string {
    const { ctx, request } = this.#exchange;
    const translator = this.#translator;
    const byDefault = translator.locales[0] as string;
    if (translator.locales.length === 1) return byDefault;

    // The page now depends on these headers, and caches must know.
    if (this.#cookie !== false) ctx.vary('Cookie');
    const remembered = this.#cookie === false ? undefined : translator.find(request.getCookie(this.#cookie));
    if (remembered !== undefined) return remembered;
    ctx.vary('Accept-Language');
    return translator.find(ctx.acceptsLanguages(translator.tags)) ?? byDefault;
  }
}
