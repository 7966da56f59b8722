import { ForecourtError, suggest } from '../../../kernel/index.js';

/** Names with parents: an ACL's roles, or its resources. */
export class Hierarchy {
  readonly #kind: string;
  readonly #parents = new Map<string, readonly string[]>();

  constructor(kind: 'role' | 'resource') {
    this.#kind = kind;
  }

  get names(): string[] {
    return [...this.#parents.keys()];
  }

  has(name: string): boolean {
    return this.#parents.has(name);
  }

  check(name: string): string {
    if (this.has(name)) return name;
    throw new ForecourtError(
      'ACL_UNKNOWN',
      `There is no ${this.#kind} ${JSON.stringify(name)}. ${suggest(String(name), this.names)}`,
    );
  }

  add(name: string, parents: readonly string[]): void {
    if (this.has(name))
      throw new ForecourtError('ACL_DUPLICATE', `The ${this.#kind} "${name}" exists already. Add it once.`);
    this.#parents.set(name, [...new Set(parents.map((parent) => this.check(parent)))]);
  }

  /** Removes a name. Its children no longer inherit from its parents. */
  remove(name: string): void {
    this.#parents.delete(this.check(name));
    for (const [child, parents] of this.#parents) {
      const remaining = parents.filter((parent) => parent !== name);
      this.#parents.set(child, remaining);
    }
  }

  /** The name and its ancestors, depth first and last parent first, each once. */
  lineage(name: string, found = new Set<string>()): Set<string> {
    if (found.has(this.check(name))) return found;
    found.add(name);
    for (const parent of this.#parents.get(name)?.toReversed() ?? []) this.lineage(parent, found);
    return found;
  }

  inherits(name: string, ancestor: string, directly: boolean): boolean {
    const lineage = this.lineage(name);
    this.check(ancestor);
    return (
      name !== ancestor && (directly ? this.#parents.get(name)?.includes(ancestor) === true : lineage.has(ancestor))
    );
  }
}
