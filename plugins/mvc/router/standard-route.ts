import type { Params } from '../../../kernel/index.js';
import { fill, filled, isSettableKey, own, pairSegments, textOf, trim } from './params.js';
import type { Requirements } from './patterns.js';
import {
  type Assembled,
  BuiltInRoute,
  type RouteInput,
  type RouteMatch,
  type RouteOutput,
  type Shape,
  type Translations,
} from './route.js';
import { capture, type Piece, parsePath, sameText, valuesFor, withoutDefaults } from './path-pattern.js';

/** `archive/:year/:month/*` */
export class StandardRoute extends BuiltInRoute {
  override readonly shape: Shape;
  readonly #pieces: readonly Piece[];
  readonly #defaults: Readonly<Params>;
  readonly #translations: Translations | undefined;

  constructor(pattern: string, defaults: Params, reqs: Requirements, translations: () => Translations) {
    super();
    const { pieces, required, open } = parsePath(pattern, reqs, defaults);
    this.#pieces = pieces;
    this.#defaults = defaults;
    this.#translations = pieces.some(({ isTranslated }) => isTranslated) ? translations() : undefined;
    const segments = pieces.map(({ text, isVariable, isTranslated }) =>
      isVariable || isTranslated ? undefined : text,
    );
    this.shape = { segments, required, open };
  }

  match(input: RouteInput): RouteMatch | undefined {
    const { segments } = input;
    const { required, open } = this.shape;
    const consumed = open ? segments.length : Math.min(segments.length, this.#pieces.length);
    if (segments.length < required || (consumed < segments.length && !input.partial)) return undefined;

    const values: Params = {};
    if (!this.#capture(segments, values, false)) return undefined;
    if (this.#translations && !this.#capture(this.#untranslated(input, values, this.#translations), values, true))
      return undefined;
    for (let at = this.#pieces.length; at + 1 < consumed; at += 2) {
      const key = segments[at] ?? '';
      if (isSettableKey(key) && (own(values, key) ?? own(this.#defaults, key) ?? null) === null)
        values[key] = segments[at + 1];
    }
    return { params: filled(values, this.#defaults), consumed, remember: values };
  }

  #capture(segments: readonly string[], values: Params, translated: boolean): boolean {
    return this.#pieces.every((piece, at) => {
      const segment = segments[at];
      return (
        segment === undefined || piece.isTranslated !== translated || capture(piece, segment, values, this.#defaults)
      );
    });
  }

  /** The plain variables are read first, since one of them may name the locale. */
  #untranslated({ segments, earlier, exchange }: RouteInput, values: Params, translations: Translations): string[] {
    const locale = translations.localeFor({ ...earlier, ...this.#defaults, ...values }, exchange);
    return this.#pieces.slice(0, segments.length).map(({ text, isVariable }, at) => {
      const segment = segments[at] ?? '';
      // Two ids can share one translation, so a literal is compared with its own.
      if (!isVariable) return segment === translations.translate(text, locale) ? text : segment;
      return translations.idOf(segment, locale) ?? segment;
    });
  }

  assemble(output: RouteOutput): Assembled {
    const used = valuesFor(this.#pieces, output, this.#defaults);
    const pairs = this.shape.open ? pairSegments(this.#extras(output, used)) : [];
    const pieces =
      output.partial || pairs.length > 0 ? this.#pieces : withoutDefaults(this.#pieces, used, this.#defaults);

    const locale =
      this.#translations &&
      (textOf(own(output.params, '@locale')) ||
        this.#translations.localeFor(
          { ...output.earlier, ...this.#defaults, ...used },
          output.exchange,
          output.locale,
        ));
    let path = '';
    for (const { text, isVariable, isTranslated } of pieces) {
      const value = isVariable ? used[text] : text;
      const segment =
        isTranslated && locale !== undefined ? this.#translations?.translate(textOf(value), locale) : value;
      path += path === '' ? output.encode(segment) : `/${output.encode(segment)}`;
    }
    for (const segment of pairs) path += `/${output.encode(segment)}`;
    return { path: trim(path, '/'), used };
  }

  /** What the wildcard writes: the given params, then the current ones. */
  #extras({ params, current }: RouteOutput, used: Params): Params {
    const isExtra = ([key, value]: [string, unknown]): boolean => {
      const byDefault = own(this.#defaults, key) ?? null;
      return key !== '@locale' && !Object.hasOwn(used, key) && (byDefault === null || !sameText(value, byDefault));
    };
    return Object.fromEntries(Object.entries(fill({ ...params }, current)).filter(isExtra));
  }
}
