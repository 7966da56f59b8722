import type { Exchange, Params } from '../../../kernel/index.js';

/** The messages that one file holds for a locale. */
export interface Translations {
  /** The locale of the texts. */
  readonly locale: string;
  /** Each id's text, or its plural forms in order. A message that is not translated has none. */
  readonly messages: ReadonlyMap<string, readonly string[]>;
  /** Returns the index of the plural form for a whole number. */
  readonly pluralIndex: (count: number) => number;
}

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
  /** By tag and id, the function that picks a plural form. Each file of a locale can have its own rule. */
  readonly #plurals = new Map<string, Map<string, (count: number) => string | undefined>>();
  readonly #untranslated = new Set<string>();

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

  /** @internal Every id that a locale's messages have, translated or not. */
  get ids(): string[] {
    return [...this.#untranslated, ...[...this.#catalogues.values()].flatMap(({ texts }) => [...texts.keys()])];
  }

  /** @internal */
  has(id: string, locale: string): boolean {
    return Boolean(this.#lookUp('texts', id, locale));
  }

  /** Returns the site's locale that matches a name, ignoring case and `-` or `_`. `de` also finds `de_AT`. */
  find(name: unknown): string | undefined {
    return typeof name === 'string' ? this.#byTag.get(tagOf(name)) : undefined;
  }

  /** Adds messages to a locale, replacing messages that have the same id. */
  addMessages(locale: string, messages: Iterable<readonly [id: string, text: string]>): void {
    const added = new Map(messages);
    for (const id of added.keys()) this.#plurals.get(tagOf(locale))?.delete(id);
    const texts = new Map([...(this.#catalogues.get(tagOf(locale))?.texts ?? []), ...added]);
    const ids = new Map([...texts].map(([id, text]): [string, string] => [text, id]).reverse());
    this.#catalogues.set(tagOf(locale), { texts, ids });
  }

  /** @internal */
  addTranslations({ locale, messages, pluralIndex }: Translations): void {
    const texts = new Map<string, string>();
    for (const [id, [text]] of messages) {
      if (text) texts.set(id, text);
      else this.#untranslated.add(id);
    }
    this.addMessages(locale, texts);

    const plurals = this.#plurals.get(tagOf(locale)) ?? new Map<string, (count: number) => string | undefined>();
    this.#plurals.set(tagOf(locale), plurals);
    for (const [id, forms] of messages) {
      if (forms.length > 1) plurals.set(id, (count) => forms[pluralIndex(count)] ?? forms.at(-1));
    }
  }

  /**
   * Returns the plural form of the message `one` that suits `count`. If the message has no plural forms, it translates
   * `one` for a count of 1, and `many` for any other.
   */
  plural(one: string, many: string, count: number, locale: string): string {
    const tag = tagOf(this.find(locale) ?? locale);
    const owner = this.#catalogues.get(tag)?.texts.has(one) ? tag : tag.replace(/-.*/, '');
    const size = Math.abs(count);
    // Plural rules know only whole numbers, and 1.5 must not get the singular.
    const whole = Number.isInteger(size) ? size : 2;
    return this.#plurals.get(owner)?.get(one)?.(whole) ?? this.translate(size === 1 ? one : many, locale);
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
