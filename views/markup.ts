import { Drop } from 'liquidjs';

/** HTML that is already safe, and that templates therefore print as it is. */
export class Markup extends Drop {
  readonly #html: string;

  constructor(html: string) {
    super();
    this.#html = html;
  }

  get length(): number {
    return this.#html.length;
  }

  override valueOf(): string {
    return this.#html;
  }

  override toString(): string {
    return this.#html;
  }
}

const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => entities[character] ?? character);
}

/** A value as Liquid prints it, with everything but markup escaped. */
export function toHtml(value: unknown): string {
  if (value instanceof Markup) return value.valueOf();
  const plain: unknown = value instanceof Drop ? value.valueOf() : value;
  if (Array.isArray(plain)) return plain.map(toHtml).join('');
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- Liquid prints objects this way too
  return escapeHtml(String(plain ?? ''));
}
