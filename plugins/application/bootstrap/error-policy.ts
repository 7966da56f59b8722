import { ForecourtError } from '../../../kernel/index.js';
import type { Unusable } from '../config/document.js';

/**
 * Decides what becomes of config that Forecourt cannot use. Normally it stops the boot. In front of a PHP site the
 * config is PHP's too and cannot be rewritten, so the part is skipped with a warning.
 */
export class ErrorPolicy {
  #skipped: Unusable[] = [];
  #isLenient: boolean | undefined;

  /** Whether the application is in front of a PHP site. */
  get isLenient(): boolean {
    return this.#isLenient === true;
  }

  get warnings(): string[] {
    const note = ' It may be an access check, so the boot will stop here once an action is ported.';
    return this.#skipped.map(({ warning, mayGuard }) => (mayGuard ? warning + note : warning));
  }

  /** Whether an action could run without a check that the config asks for. */
  get lacksGuards(): boolean {
    return this.#skipped.some(({ mayGuard }) => mayGuard);
  }

  /** Only the merged config tells whether there is a PHP site, so faults in reading it wait for this call. */
  decide(isLenient: boolean): void {
    this.#isLenient = isLenient;
    if (!isLenient && this.#skipped[0]) throw this.#skipped[0].error;
  }

  /** Notes a part that the caller goes on without, or throws its error. */
  skip(part: Unusable): void {
    if (this.#isLenient === false) throw part.error;
    if (!this.#skipped.some(({ warning }) => warning === part.warning)) this.#skipped.push(part);
  }

  /** Skips the key that caused an error. Errors from outside Forecourt are rethrown. */
  skipKey(key: string, error: unknown, details: Partial<Unusable> = {}): undefined {
    if (!(error instanceof ForecourtError)) throw error;
    this.skip({ error, warning: `${key} was ignored. ${error.detail.replace(/[^.?]$/, '$&.')}`, ...details });
    return undefined;
  }

  /** Returns what `read` makes of a key, or `undefined` if the key was skipped. */
  attempt<Value>(key: string, read: () => Value, details?: Partial<Unusable>): Value | undefined {
    try {
      return read();
    } catch (error) {
      return this.skipKey(key, error, details);
    }
  }

  waive(names: readonly string[]): void {
    this.#skipped = this.#skipped.filter(({ waiver }) => waiver === undefined || !names.includes(waiver));
  }

  /** Throws if a skipped part may have been an access check. `ported` says what it would have guarded. */
  requireGuards(ported: string): void {
    const guards = this.#skipped.filter(({ mayGuard }) => mayGuard);
    if (!guards[0]) return;
    const lines = guards.map(({ error, waiver }) =>
      waiver ? `${error.detail} To do without it, add: resources.frontController.waive[] = "${waiver}"` : error.detail,
    );
    const reason = `This cannot be left to PHP, because ${ported} is served by Forecourt and could be left unguarded.`;
    throw new ForecourtError(guards[0].error.code, [...lines, reason].join('\n'));
  }
}
