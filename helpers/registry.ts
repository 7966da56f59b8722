import { ForecourtError, suggest } from '../kernel/index.js';

/** How an added helper ranks against others of its name. */
export interface HelperPlacement {
  /** Every module can use it, but only in this one does it win over another of its name. */
  module?: string;
  /** Leaves a helper of the same name alone, so that an application's own wins whenever it is added. */
  fallback?: boolean;
}

export interface HelperEntry<Class> {
  readonly name: string;
  readonly Helper: Class;
  readonly module: string | undefined;
}

const isReplaceable = ({ Helper }: HelperEntry<object>): boolean => Reflect.get(Helper, 'replaceable') === true;

/** Helper classes by name, last registered first. */
export class Registry<Class extends { prototype: unknown }> {
  /** @internal */
  protected entries: readonly HelperEntry<Class>[] = [];
  readonly #Base: abstract new () => unknown;
  #names: readonly string[] = [];
  #byName = new Map<string, HelperEntry<Class>[]>();

  /** `Base` is the class that every helper must extend. */
  constructor(Base: abstract new () => unknown) {
    this.#Base = Base;
  }

  /** The names of the helpers. It is a new array after every change. */
  get names(): readonly string[] {
    return this.#names;
  }

  /** @internal The names that only replaceable helpers have. */
  get replaceableNames(): ReadonlySet<string> {
    return new Set(this.#names.filter((name) => this.#byName.get(name)?.every(isReplaceable)));
  }

  /** Adds a helper, or replaces the one of that name in its place. */
  add(name: string, Helper: Class, { module, fallback }: HelperPlacement = {}): void {
    if (!((Helper as Class | undefined)?.prototype instanceof this.#Base)) {
      throw new ForecourtError(
        'HELPER_INVALID',
        `"${name}" is not a helper. Give a class that extends ${this.#Base.name}.`,
      );
    }
    const entry = { name, Helper, module };
    // A replaceable helper is not in another's place: `#change` ranks the two.
    const at = this.entries.findIndex(
      (other) => other.name === name && other.module === module && isReplaceable(other) === isReplaceable(entry),
    );
    if (at < 0) this.#change([entry, ...this.entries]);
    else if (!fallback) this.#change(this.entries.with(at, entry));
  }

  /** Removes every helper of this name. */
  remove(name: string): void {
    this.#change(this.entries.filter((entry) => entry.name !== name));
  }

  /** Whether a helper of this name is registered. */
  has(name: string): boolean {
    return this.#byName.has(name);
  }

  /** @internal */
  find(name: string, module: string): HelperEntry<Class> {
    const named = this.#byName.get(name) ?? [];
    if (named.length === 1) return named[0] as HelperEntry<Class>;
    const entry = named.find((it) => it.module === module) ?? named.find((it) => it.module === undefined) ?? named[0];
    if (entry) return entry;
    throw new ForecourtError(
      'HELPER_NOT_FOUND',
      `There is no ${this.#Base.name} "${name}". ${suggest(name, this.#names)}`,
    );
  }

  #change(entries: readonly HelperEntry<Class>[]): void {
    const taken = new Set(entries.filter((entry) => !isReplaceable(entry)).map(({ name }) => name));
    this.entries = entries.filter((entry) => !isReplaceable(entry) || !taken.has(entry.name));
    this.#byName = new Map();
    for (const entry of this.entries) this.#byName.set(entry.name, [...(this.#byName.get(entry.name) ?? []), entry]);
    this.#names = [...this.#byName.keys()];
  }
}
