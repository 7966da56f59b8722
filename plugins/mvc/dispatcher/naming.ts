/** How names in URLs relate to the names of files and methods. */
export class Naming {
  readonly #word: string;
  readonly #wordRuns: RegExp;
  readonly #path: string;

  constructor(wordDelimiters: readonly string[], pathDelimiter: string) {
    this.#word = wordDelimiters[0] ?? '-';
    const escaped = wordDelimiters.map((delimiter) => delimiter.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
    this.#wordRuns = new RegExp(`(?:${escaped.join('|')})+`);
    this.#path = pathDelimiter;
  }

  /** `deepClean` and `NightShift` as `deep-clean` and `night-shift`. Every capital starts a word, as in ZF1. */
  fromIdentifier(identifier: string): string {
    return identifier
      .split(/(?=[A-Z])/)
      .join(this.#word)
      .toLowerCase();
  }

  /** `['Office', 'NightShift']` as `office_night-shift`. */
  fromPath(identifiers: readonly string[]): string {
    return identifiers.map((identifier) => this.fromIdentifier(identifier)).join(this.#path);
  }

  /** `office_night-shift` as `office/night-shift`, whatever the delimiters. */
  toFolder(controller: string): string {
    if (/^[a-z\d]+$/.test(controller)) return controller;
    return controller.replaceAll(this.#path, '/').replaceAll(this.#word, '-');
  }

  controller(spelt: string): string {
    return spelt
      .split(this.#path)
      .map((part) => this.action(part))
      .join(this.#path);
  }

  /** Lower case, with single delimiters. Odd characters stay, so that such a name matches nothing. */
  action(spelt: string): string {
    return spelt.toLowerCase().split(this.#wordRuns).filter(Boolean).join(this.#word) || spelt;
  }

  /** `deepClean` as `deep-clean`, but `DEEP` as `deep`. */
  camelAction(spelt: string): string {
    return this.action(spelt.split(/(?<=[a-z\d])(?=[A-Z])/).join(this.#word));
  }

  /** `step-2` as `step2`: a digit has no capital, so both spell `step2Action`. */
  joinDigits(name: string): string {
    return name.split(this.#word).reduce((joined, word) => joined + (/^\d/.test(word) ? '' : this.#word) + word);
  }

  joinWords(name: string): string {
    return name.replaceAll(this.#word, '');
  }
}
