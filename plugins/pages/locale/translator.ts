import type { Exchange, Params } from '../../../kernel/index.js';

interface Catalogue {
  readonly texts: Map<string, string>;
  readonly ids: Map<string, string>;
}

/** Normalises a locale for comparison. ZF1 writes `de_AT` where HTTP has `de-AT`. */
const tagOf = (locale: string): string => locale.toLowerCase().replaceAll('_', '-');

/** The `translator` service: the site's locales, and the messages of each. */
export class Translator {
  /** The site's locales, with the default locale first. */
  readonly locales: readonly string[];
  /** @internal */
  readonly param: string | false;
  /** Locales by tag. `de_AT` is also listed under `de`, unless an earlier locale or `de` itself has that tag. */
  readonly #byTag = new Map<string, string>();
  readonly #catalogues = new Map<string, Catalogue>();

  /** @internal */
  constructor(locales: readonly string[], param: string | false) {
    for (const locale of locales) if (!this.#byTag.has(tagOf(locale))) this.#byTag.set(tagOf(locale), locale);
    this.locales = [...this.#byTag.values()];
    for (const locale of this.locales) {
      const [language = ''] = tagOf(locale).split('-');
      if (!this.#byTag.has(language)) this.#byTag.set(language, locale);
    }
    this.param = param;
  }

  /** @internal The language tags to match against Accept-Language. */
  get tags(): string[] {
    return [...this.#byTag.keys()];
  }

  /** @internal */
  get hasMessages(): boolean {
    return [...this.#catalogues.values()].some(({ texts }) => texts.size > 0);
  }

  /** Returns the site's locale that matches a name, ignoring case and `-` or `_`. `de` also finds `de_AT`. */
  find(name: unknown): string | undefined {
    return typeof name === 'string' ? this.#byTag.get(tagOf(name)) : undefined;
  }

  /** Adds messages to a locale, replacing messages that have the same id. */
  addMessages(locale: string, messages: Iterable<readonly [id: string, text: string]>): void {
    const texts = new Map([...(this.#catalogues.get(tagOf(locale))?.texts ?? []), ...messages]);
    const ids = new Map([...texts].map(([id, text]): [string, string] => [text, id]).reverse());
    this.#catalogues.set(tagOf(locale), { texts, ids });
  }

  /** Returns a message in a locale. Falls back to the locale's language (`de` for `de_AT`), and then to the id. */
  translate(id: string, locale: string): string {
    return this.#lookUp('texts', id, locale) || id;
  }

  /** Translates in reverse: returns the first message id that has this text in the locale. */
  idOf(text: string, locale: string): string | undefined {
    return text === '' ? undefined : this.#lookUp('ids', text, locale);
  }

  /** @internal Returns the locale that route params name. */
  namedIn(params: Readonly<Params>): string | undefined {
    return this.param === false ? undefined : this.find(params[this.param]);
  }

  /** Returns the locale that the route params name, or else `preferred`, the visitor's locale or the default. */
  localeFor(params: Readonly<Params>, exchange: Exchange | undefined, preferred?: string): string {
    return this.namedIn(params) ?? preferred ?? exchange?.locale.name ?? (this.locales[0] as string);
  }

  #lookUp(side: keyof Catalogue, key: string, locale: string): string | undefined {
    const tag = tagOf(this.find(locale) ?? locale);
    return this.#catalogues.get(tag)?.[side].get(key) ?? this.#catalogues.get(tag.replace(/-.*/, ''))?.[side].get(key);
  }
}
