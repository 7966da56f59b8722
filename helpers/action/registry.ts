import { ForecourtError, suggest } from '../../kernel/index.js';
import { ActionHelper, type ActionHelperClass } from './action-helper.js';

export type HelperHook = 'init' | 'preDispatch' | 'postDispatch';

export interface HelperEntry {
  readonly name: string;
  readonly Helper: ActionHelperClass;
  readonly module: string | undefined;
}

export type HookedHelpers = Record<HelperHook, readonly HelperEntry[]>;

/** The `actionHelpers` service: the helper classes that the application knows. */
export class HelperRegistry {
  #entries: readonly HelperEntry[] = [];
  readonly #hooked = new Map<string, HookedHelpers>();

  /**
   * Adds a helper, or replaces the one of that name. Every module can use a helper that has a `module`,
   * but its hooks run only there, and only there does it win over another of its name.
   */
  add(name: string, Helper: ActionHelperClass, { module }: { module?: string } = {}): void {
    if (!((Helper as ActionHelperClass | undefined)?.prototype instanceof ActionHelper)) {
      throw new ForecourtError('HELPER_INVALID', `"${name}" is not a helper. Give a class that extends ActionHelper.`);
    }
    const entry = { name, Helper, module };
    const at = this.#entries.findIndex((other) => other.name === name && other.module === module);
    this.#entries = at < 0 ? [entry, ...this.#entries] : this.#entries.with(at, entry);
    this.#hooked.clear();
  }

  remove(name: string): void {
    this.#entries = this.#entries.filter((entry) => entry.name !== name);
    this.#hooked.clear();
  }

  has(name: string): boolean {
    return this.#entries.some((entry) => entry.name === name);
  }

  /** @internal */
  find(name: string, module: string): HelperEntry {
    const named = this.#entries.filter((entry) => entry.name === name);
    const entry = named.find((it) => it.module === module) ?? named.find((it) => it.module === undefined) ?? named[0];
    if (entry) return entry;
    const hint = suggest(
      name,
      this.#entries.map((it) => it.name),
    );
    throw new ForecourtError('HELPER_NOT_FOUND', `There is no action helper "${name}". ${hint}`);
  }

  /** @internal The helpers that have each hook, last registered first. `module` is a known one. */
  hookedIn(module: string): HookedHelpers {
    let hooked = this.#hooked.get(module);
    if (!hooked) {
      const active = this.#entries.filter(
        (it) => (it.module ?? module) === module && this.find(it.name, module) === it,
      );
      const having = (hook: HelperHook): HelperEntry[] => active.filter(({ Helper }) => hook in Helper.prototype);
      hooked = { init: having('init'), preDispatch: having('preDispatch'), postDispatch: having('postDispatch') };
      this.#hooked.set(module, hooked);
    }
    return hooked;
  }
}
