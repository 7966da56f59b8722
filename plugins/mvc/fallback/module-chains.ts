import { ForecourtError, type Names, suggest } from '../../../kernel/index.js';
import type { Dispatcher, Target } from '../dispatcher/index.js';

/** Which module serves what another lacks. */
export class Lenders {
  readonly #dispatcher: Dispatcher;
  readonly #chains = new Map<string, readonly string[]>();

  constructor(dispatcher: Dispatcher, modules: Readonly<Record<string, string>>) {
    this.#dispatcher = dispatcher;
    const next = new Map(Object.entries(modules).map(([from, to]) => [from.toLowerCase(), to.toLowerCase()]));
    for (const module of next.keys()) {
      const chain = [module];
      for (let lender = next.get(module); lender !== undefined; lender = next.get(lender)) {
        const message = `Correct fallback.modules: ${[...chain, lender].join(' → ')} is a ring.`;
        if (chain.includes(lender)) throw new ForecourtError('PLUGIN_OPTIONS', message);
        chain.push(lender);
      }
      this.#chains.set(module, chain);
    }
  }

  checkModules(): void {
    const stray = [...this.#chains.values()].flat().find((module) => !this.#dispatcher.hasModule(module));
    if (stray === undefined) return;
    const message = `Correct fallback.modules: there is no module "${stray}". ${suggest(stray, this.#dispatcher.modules)}`;
    throw new ForecourtError('PLUGIN_OPTIONS', message);
  }

  /** The module and then its lenders, if it has any. */
  chainOf(module: string): readonly string[] | undefined {
    return this.#chains.get(module);
  }

  /** The action of exactly this module, if it has one. */
  own(names: Names): Target | undefined {
    const dispatcher = this.#dispatcher;
    const target = dispatcher.hasController(names) ? dispatcher.resolve(dispatcher.canonicalise(names)) : undefined;
    return target?.exists ? target : undefined;
  }

  /** The nearest lender's action, if the module itself lacks it. */
  lent(names: Names): Target | undefined {
    const chain = this.#chains.get(names.module);
    if (!chain) return undefined;
    const target = chain.map((module) => this.own({ ...names, module })).find(Boolean);
    return target?.module === names.module ? undefined : target;
  }
}
