import { type HelperEntry as Entry, Registry } from '../registry.js';
import { ActionHelper, type ActionHelperClass } from './action-helper.js';

export type HelperHook = 'init' | 'preDispatch' | 'postDispatch';
export type HelperEntry = Entry<ActionHelperClass>;
export type HookedHelpers = Record<HelperHook, readonly HelperEntry[]>;

/** The `actionHelpers` service. The hooks of a helper that has a `module` run only there. */
export class HelperRegistry extends Registry<ActionHelperClass> {
  readonly #hooked = new Map<string, HookedHelpers & { names: readonly string[] }>();

  constructor() {
    super(ActionHelper);
  }

  /** @internal The helpers that have each hook, last registered first. `module` is a known one. */
  hookedIn(module: string): HookedHelpers {
    let hooked = this.#hooked.get(module);
    if (hooked?.names !== this.names) {
      const active = this.entries.filter((it) => (it.module ?? module) === module && this.find(it.name, module) === it);
      const having = (hook: HelperHook): HelperEntry[] => active.filter(({ Helper }) => hook in Helper.prototype);
      hooked = {
        names: this.names,
        init: having('init'),
        preDispatch: having('preDispatch'),
        postDispatch: having('postDispatch'),
      };
      this.#hooked.set(module, hooked);
    }
    return hooked;
  }
}
