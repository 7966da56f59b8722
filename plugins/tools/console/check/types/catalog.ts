import { posix } from 'node:path';
import type { TemplateFact, TemplateFacts } from '../facts.js';

const stemOf = (name: string): string => name.replace(/\.[^/]*$/, '');

/** Finds templates among the facts, in the order in which a view would. */
export class Catalog {
  readonly #facts: TemplateFacts;
  readonly #byName = new Map<string, TemplateFact[]>();
  readonly #byStem = new Map<string, TemplateFact[]>();

  constructor(facts: TemplateFacts) {
    this.#facts = facts;
    for (const template of facts.templates) {
      const [name, stem] = [template.name, stemOf(template.name)];
      this.#byName.set(name, [...(this.#byName.get(name) ?? []), template]);
      this.#byStem.set(stem, [...(this.#byStem.get(stem) ?? []), template]);
    }
  }

  /** A partial or layout. With `from`, the name may be relative to that template. */
  find(given: string, module: string, from?: TemplateFact, asLayout = false): TemplateFact | undefined {
    const { suffix, modules, defaultModule } = this.#facts;
    const path = /^\.\.?\//.test(given) ? posix.join(from?.name ?? '', '..', given) : given;
    const named = this.#byName.get(path) ?? this.#byName.get(`${path}.${suffix}`) ?? [];
    const ordered = [...(modules[module] ?? [module]), defaultModule]
      .flatMap((owner) => named.filter((it) => it.module === owner))
      // A layout that extends its own name means the one that it overrides.
      .filter((it) => !asLayout || it !== from);
    return ordered.find((it) => it.isLayout === asLayout) ?? ordered[0];
  }

  /** An action's script, with those for its contexts, such as `show.ajax.liquid`, and those that it overrides. */
  scripts(name: string, module: string): TemplateFact[] {
    const owners = this.#facts.modules[module] ?? [module];
    return (this.#byStem.get(stemOf(name)) ?? []).filter((it) => !it.isLayout && owners.includes(it.module));
  }
}
