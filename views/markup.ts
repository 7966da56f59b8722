import { decodeHTMLStrict } from 'entities/decode';

/** HTML that is already safe, and that templates therefore print as it is. */
export class Markup {
  readonly #html: string;

  constructor(html: string) {
    this.#html = html;
  }

  /** Returns the HTML. */
  toString(): string {
    return this.#html;
  }

  /** Returns the text for JSON: decoded if the markup has no tags, and otherwise the HTML. */
  toJSON(): string {
    return toText(this);
  }

  // With the members below, Liquid's operators treat it as the text that it stands for.

  /** @internal */
  equals(other: unknown): unknown {
    const comparable = other as { equals?: (text: string) => unknown } | undefined;
    return typeof comparable?.equals === 'function' ? comparable.equals(toText(this)) : toText(this) === other;
  }
  /** @internal */
  gt(other: unknown): boolean {
    return toText(this) > (unwrap(other) as string);
  }
  /** @internal */
  geq(other: unknown): boolean {
    return toText(this) >= (unwrap(other) as string);
  }
  /** @internal */
  lt(other: unknown): boolean {
    return toText(this) < (unwrap(other) as string);
  }
  /** @internal */
  leq(other: unknown): boolean {
    return toText(this) <= (unwrap(other) as string);
  }
  /** @internal */
  indexOf(other: unknown): number {
    return toText(this).indexOf(toText(other));
  }
}

/** The body of a tag, as opposed to a value that was captured earlier and passed to it. */
export class Block extends Markup {}

/** By character code. All five are below that of `?`. */
const entities = Array.from({ length: 63 }, (_, code) => {
  return { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' }[String.fromCharCode(code)];
});

/** Escapes text for HTML. A loop is faster here than `replace` with a function. */
export function escapeHtml(text: string): string {
  // Calling a regular expression costs as much as looking at this many characters.
  if (text.length > 24 && !/[&<>"']/.test(text)) return text;
  let escaped = '';
  let from = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const entity = code < entities.length ? entities[code] : undefined;
    if (entity === undefined) continue;
    escaped += text.slice(from, at) + entity;
    from = at + 1;
  }
  return from === 0 ? text : escaped + text.slice(from);
}

/** As in a browser, any other `<` is text. */
export const tagStart = /<[a-zA-Z/!?]/;

export function hasTags(markup: Markup): boolean {
  return tagStart.test(markup.toString());
}

/** A value as it is printed, with nothing escaped or unescaped. */
export function toSource(value: unknown): string {
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return value.map(toSource).join('');
  // A date's own text is in the server's time zone.
  if (value instanceof Date) return value.toJSON() ?? '';
  const plain = (value as { valueOf?: () => unknown } | null | undefined)?.valueOf?.() ?? '';
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- Liquid prints objects this way too
  return plain === value || typeof plain !== 'object' ? String(plain) : toSource(plain);
}

/** Converts a value to plain text. Markup with no tags is decoded, so that it is not escaped twice. */
export function toText(value: unknown): string {
  return value instanceof Markup && !hasTags(value) ? decodeHTMLStrict(value.toString()) : toSource(value);
}

/** Converts a value to HTML. Everything but `Markup` is escaped. */
export function toHtml(value: unknown): string {
  if (typeof value === 'string') return escapeHtml(value);
  if (typeof value === 'number') return `${value}`;
  if (value instanceof Markup) return value.toString();
  return Array.isArray(value) ? value.map(toHtml).join('') : escapeHtml(toSource(value));
}

/** Markup as text, and anything else as it is. */
export function unwrap(value: unknown): unknown {
  return value instanceof Markup ? toText(value) : value;
}
