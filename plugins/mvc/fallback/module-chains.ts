import { ForecourtError, type Names, suggest } from '../../../kernel/index.js';
import type { Dispatcher, Target } from '../dispatcher/index.js';

/** The `modules` option as chains: each module, followed by the modules that it falls back to. */
export class ModuleChains {
  readonly #dispatcher: Dispatcher;
  readonly #chains = new Map<string, readonly string[]>();

  constructor(dispatcher: Dispatcher, modules: Readonly<Record<string, string>>) {
    this.#dispatcher = dispatcher;
    const next = new Map(Object.entries(modules).map(([from, to]) => [from.toLowerCase(), to.toLowerCase()]));
    for (const module of next.keys()) {
      const chain = [module];
      for (let fallback = next.get(module); fallback !== undefined; fallback = next.get(fallback)) {
        const message = `Correct fallback.modules: ${[...chain, fallback].join(' → ')} is a ring.`;
        if (chain.includes(fallback)) throw new ForecourtError('PLUGIN_OPTIONS', message);
        chain.push(fallback);
      }
      this.#chains.set(module, chain);
    }
  }

  checkModules(): void {
    const unknownModule = [...this.#chains.values()].flat().find((module) => !this.#dispatcher.hasModule(module));
    if (unknownModule === undefined) return;
    const message = `Correct fallback.modules: there is no module "${unknownModule}". ${suggest(unknownModule, this.#dispatcher.modules)}`;
    throw new ForecourtError('PLUGIN_OPTIONS', message);
  }

  /** Returns the module followed by its fallbacks, or `undefined` if it has no fallback. */
  chainOf(module: string): readonly string[] | undefined {
    return this.#chains.get(module);
  }

  /** Finds the action in the named module itself. */
  findAction(names: Names): Target | undefined {
    const dispatcher = this.#dispatcher;
    const target = dispatcher.hasController(names) ? dispatcher.resolve(dispatcher.canonicalise(names)) : undefined;
    return target?.exists ? target : undefined;
  }

  /** Finds the action in the nearest fallback module. Returns `undefined` if the named module has the action. */
  findFallback(names: Names): Target | undefined {
    const chain = this.#chains.get(names.module);
    if (!chain) return undefined;
    const target = chain.map((module) => this.findAction({ ...names, module })).find(Boolean);
    return target?.module === names.module ? undefined : target;
  }
}
