/** One way in which Forecourt's response is not PHP's. */
export interface Difference {
  /** `missing` is only in PHP's response, and `added` only in Forecourt's. */
  readonly kind: 'changed' | 'missing' | 'added';
  /** A CSS selector, a JSON path, a line, or `status`, `redirect`, `content type` or `body`. */
  readonly place: string;
  readonly attribute?: string;
  readonly php?: string;
  readonly forecourt?: string;
}

/** A part that was left out of the comparison. */
export interface Ignored {
  readonly place: string;
  readonly attribute?: string;
  readonly reason: string;
}

/** Where a finding is. The place is worked out only for those that are listed. */
export interface Location {
  place(): string;
  readonly attribute?: string;
}

const maxListed = 100;
const maxExcerpt = 160;
const lead = 40;

export const changesInPhp = 'changes between requests to PHP';

/** How many characters two texts share at their start. */
export function sharedStart(one: string, other: string): number {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  return at;
}

function excerpt(text: string, from: number): string {
  const end = from + maxExcerpt;
  return `${from > 0 ? '…' : ''}${text.slice(from, end)}${end < text.length ? '…' : ''}`;
}

/** Collects what the comparison of one page finds. */
export class Findings {
  readonly differences: Difference[] = [];
  readonly ignored: Ignored[] = [];
  /** The number of differences, with those that are not listed. */
  count = 0;
  readonly #mask: (text: string) => string;

  constructor(mask: (text: string) => string) {
    this.#mask = mask;
  }

  differ(location: Location, fromPhp: string | undefined, fromForecourt: string | undefined): void {
    if (++this.count > maxListed) return;
    // Masked first, as an excerpt could hold half of a secret.
    const [php, forecourt] = [fromPhp && this.#mask(fromPhp), fromForecourt && this.#mask(fromForecourt)];
    const isLong = Math.max(php?.length ?? 0, forecourt?.length ?? 0) > maxExcerpt;
    const from = isLong ? Math.max(0, sharedStart(php ?? '', forecourt ?? '') - lead) : 0;
    this.differences.push({
      kind: php === undefined ? 'added' : forecourt === undefined ? 'missing' : 'changed',
      place: this.#mask(location.place()),
      attribute: location.attribute,
      php: php && excerpt(php, from),
      forecourt: forecourt && excerpt(forecourt, from),
    });
  }

  ignore(location: Location, reason: string): void {
    if (this.ignored.length >= maxListed) return;
    const [place, { attribute }] = [this.#mask(location.place()), location];
    if (!this.ignored.some((it) => it.place === place && it.attribute === attribute && it.reason === reason))
      this.ignored.push({ place, attribute, reason });
  }
}
