import { type Exchange, ForecourtError, suggest } from '../../../kernel/index.js';
import type { Translator } from './translator.js';

const oneYear = 365 * 24 * 60 * 60 * 1000;

/** One request's locale, available as `exchange.locale`. */
export class Locale {
  readonly #exchange: Exchange;
  readonly #translator: Translator;
  readonly #cookie: string | false;
  #override: string | undefined;
  #negotiated: string | undefined;

  /** @internal */
  constructor(exchange: Exchange, translator: Translator, cookie: string | false) {
    this.#exchange = exchange;
    this.#translator = translator;
    this.#cookie = cookie;
  }

  /**
   * The locale in use. Unless it was set, it comes from the route, the cookie, Accept-Language or the default, in that
   * order. Setting a locale that the site lacks throws a 400 error.
   */
  get name(): string {
    return (
      this.#override ??
      this.#translator.namedIn(this.#exchange.request.routeParams) ??
      (this.#negotiated ??= this.#negotiate())
    );
  }
  set name(name: string) {
    const locale = this.#translator.find(name);
    if (locale === undefined) {
      const message = `The site has no locale ${JSON.stringify(name)}. ${suggest(name, this.#translator.locales)}`;
      throw new ForecourtError('LOCALE_UNKNOWN', message, { status: 400, badInput: true });
    }
    this.#override = locale;
  }

  /** Returns a message in this locale, or the id if there is no translation. */
  translate(id: string): string {
    return this.#translator.translate(id, this.name);
  }

  /** Stores the locale in the visitor's cookie for a year. */
  remember(): void {
    if (this.#cookie !== false) this.#exchange.response.setCookie(this.#cookie, this.name, { maxAge: oneYear });
  }

  #negotiate(): string {
    const { ctx, request } = this.#exchange;
    const translator = this.#translator;
    const byDefault = translator.locales[0] as string;
    if (translator.locales.length === 1) return byDefault;

    // The response depends on these headers, so caches need them in Vary.
    if (this.#cookie !== false) ctx.vary('Cookie');
    const remembered = this.#cookie === false ? undefined : translator.find(request.getCookie(this.#cookie));
    if (remembered !== undefined) return remembered;
    ctx.vary('Accept-Language');
    return translator.find(ctx.acceptsLanguages(translator.tags)) ?? byDefault;
  }
}
