import type { Exchange, Params } from '../../../kernel/index.js';

interface Catalogue {
  readonly texts: Map<string, string>;
  readonly ids: Map<string, string>;
}

/** ZF1 writes `de_AT` where HTTP has `de-AT`. */
const tagOf = (locale: string): string => locale.toLowerCase().replaceAll('_', '-');

/** The `translator` service: the site's locales, and the messages of each. */
export class Translator {
  /** The default one comes first. */
  readonly locales: readonly string[];
  /** @internal */
  readonly param: string | false;
  /** Each locale under its tag, and then under its language if no locale is just that. */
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

  /** @internal What to offer when negotiating. */
  get tags(): string[] {
    return [...this.#byTag.keys()];
  }

  /** @internal */
  get hasMessages(): boolean {
    return [...this.#catalogues.values()].some(({ texts }) => texts.size > 0);
  }

  /** The site's locale for a name, however that is spelt, if the site has it. */
  find(name: unknown): string | undefined {
    return typeof name === 'string' ? this.#byTag.get(tagOf(name)) : undefined;
  }

  /** Adds messages to a locale, over those that it has. */
  addMessages(locale: string, messages: Iterable<readonly [id: string, text: string]>): void {
    const texts = new Map([...(this.#catalogues.get(tagOf(locale))?.texts ?? []), ...messages]);
    const ids = new Map([...texts].map(([id, text]): [string, string] => [text, id]).reverse());
    this.#catalogues.set(tagOf(locale), { texts, ids });
  }

  /** The locale's text, or else its language's, or else the id itself. */
  translate(id: string, locale: string): string {
    return this.#lookUp('texts', id, locale) || id;
  }

  /** The first id that has this text. */
  idOf(text: string, locale: string): string | undefined {
    return text === '' ? undefined : this.#lookUp('ids', text, locale);
  }

  /** @internal The locale that route params name. */
  namedIn(params: Readonly<Params>): string | undefined {
    return this.param === false ? undefined : this.find(params[this.param]);
  }

  /** The locale that these route params name, or else `preferred`, the visitor's or the default. */
  localeFor(params: Readonly<Params>, exchange: Exchange | undefined, preferred?: string): string {
    return this.namedIn(params) ?? preferred ?? exchange?.locale.name ?? (this.locales[0] as string);
  }

  #lookUp(side: keyof Catalogue, key: string, locale: string): string | undefined {
    const tag = tagOf(this.find(locale) ?? locale);
    return this.#catalogues.get(tag)?.[side].get(key) ?? this.#catalogues.get(tag.replace(/-.*/, ''))?.[side].get(key);
  }
}
