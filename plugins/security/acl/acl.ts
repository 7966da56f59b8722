import type { Exchange } from '../../../kernel/index.js';
import type { Identity } from '../auth/index.js';
import { Hierarchy } from './hierarchy.js';

/** A name, or `null` for all. */
type Key = string | null;
/** A name or a list of them. `null` and an empty list mean all. */
type Keys = Key | readonly Key[];

/** What an assertion may need besides the names. */
export interface Circumstances {
  readonly identity?: Identity;
  /** The object in question. The guard has none, as it runs before the action has loaded it. */
  readonly subject?: unknown;
  readonly exchange?: Exchange;
}

export interface Question extends Circumstances {
  readonly role: Key;
  readonly resource: Key;
  readonly privilege: Key;
}

/** A rule counts only while its assertion holds. */
export type Assertion = (question: Question) => boolean | Promise<boolean>;

interface Rule {
  readonly allows: boolean;
  readonly assertion?: Assertion;
  /** Its place in the config. A rule made in code has none. */
  readonly name?: string;
}

/** A rule for one role, resource and privilege. `null` stands for all. */
export interface ListedRule extends Rule {
  readonly role: Key;
  readonly resource: Key;
  readonly privilege: Key;
}

/** By privilege. Only the config puts several rules in one slot, and then the denies come first. */
type Slots = Map<Key, readonly Rule[]>;

const keysOf = (keys: Keys): readonly Key[] =>
  typeof keys === 'string' || !keys ? [keys ?? null] : keys.length > 0 ? keys : [null];

const singleDenies = (slots: Slots): Rule[] =>
  [...slots].flatMap(([privilege, slot]) => (privilege === null ? [] : slot.filter(({ allows }) => !allows)));

/** ZF1's access control list: roles, resources, and rules about privileges. What no rule allows is denied. */
export class Acl {
  readonly #roles = new Hierarchy('role');
  readonly #resources = new Hierarchy('resource');
  /** By resource, role and privilege. */
  readonly #rules = new Map<Key, Map<Key, Slots>>();
  #inUse = false;

  /** Whether it has ever had a role, a resource or a rule. Emptying it must not switch the guard off. */
  get inUse(): boolean {
    return this.#inUse || this.#rules.size > 0;
  }

  /** Of several parents, the last is asked first. */
  addRole(role: string, parents: string | readonly string[] = []): void {
    this.#roles.add(role, [parents].flat());
    this.#inUse = true;
  }

  addResource(resource: string, parent: Key = null): void {
    this.#resources.add(resource, parent === null ? [] : [parent]);
    this.#inUse = true;
  }

  hasRole(role: string): boolean {
    return this.#roles.has(role);
  }

  hasResource(resource: string): boolean {
    return this.#resources.has(resource);
  }

  inheritsRole(role: string, ancestor: string, { directly = false } = {}): boolean {
    return this.#roles.inherits(role, ancestor, directly);
  }

  inheritsResource(resource: string, ancestor: string, { directly = false } = {}): boolean {
    return this.#resources.inherits(resource, ancestor, directly);
  }

  removeRole(role: string): void {
    this.#roles.remove(role);
    for (const byRole of this.#rules.values()) byRole.delete(role);
  }

  /** Its descendants go with it. */
  removeResource(resource: string): void {
    this.#resources.check(resource);
    for (const name of this.#resources.names.filter((it) => this.#resources.lineage(it).has(resource))) {
      this.#resources.remove(name);
      this.#rules.delete(name);
    }
  }

  removeAllRoles(): void {
    for (const role of this.#roles.names) this.removeRole(role);
  }

  removeAllResources(): void {
    for (const resource of this.#resources.names) if (this.hasResource(resource)) this.removeResource(resource);
  }

  allow(roles: Keys = null, resources: Keys = null, privileges: Keys = null, assertion?: Assertion): void {
    for (const [rules, privilege] of this.#slots(roles, resources, privileges))
      rules.set(privilege, [{ allows: true, assertion }]);
  }

  deny(roles: Keys = null, resources: Keys = null, privileges: Keys = null, assertion?: Assertion): void {
    for (const [rules, privilege] of this.#slots(roles, resources, privileges))
      rules.set(privilege, [{ allows: false, assertion }]);
  }

  /** @internal Adds a rule of the config. Those have no order, so none may replace another. */
  addNamed(rule: Required<Pick<Rule, 'name'>> & Rule, roles: Keys, resources: Keys, privileges: Keys): void {
    for (const [rules, privilege] of this.#slots(roles, resources, privileges)) {
      const others = rules.get(privilege) ?? [];
      rules.set(privilege, rule.allows ? [...others, rule] : [rule, ...others]);
    }
  }

  rules(): ListedRule[] {
    return [...this.#rules].flatMap(([resource, byRole]) =>
      [...byRole].flatMap(([role, slots]) =>
        [...slots].flatMap(([privilege, slot]) => slot.map((rule) => ({ ...rule, role, resource, privilege }))),
      ),
    );
  }

  /** With no resource, it removes the rule from each single resource as well. */
  removeAllow(roles: Keys = null, resources: Keys = null, privileges: Keys = null): void {
    this.#remove(true, roles, resources, privileges);
  }

  removeDeny(roles: Keys = null, resources: Keys = null, privileges: Keys = null): void {
    this.#remove(false, roles, resources, privileges);
  }

  /** The nearest resource answers first, and there the nearest role. With no privilege, it asks about all of them. */
  async isAllowed(
    role: Key = null,
    resource: Key = null,
    privilege: Key = null,
    circumstances?: Circumstances,
  ): Promise<boolean> {
    const question = { role, resource, privilege, ...circumstances };
    const holds = async ({ assertion }: Rule): Promise<boolean> => !assertion || (await assertion(question));
    const roles = [...(role === null ? [] : this.#roles.lineage(role)), null];

    for (const onResource of [...(resource === null ? [] : this.#resources.lineage(resource)), null]) {
      for (const ofRole of roles) {
        const slots = this.#rules.get(onResource)?.get(ofRole);
        if (!slots) continue;
        const single = privilege === null ? singleDenies(slots) : (slots.get(privilege) ?? []);
        const blanket = slots.get(null) ?? [];
        for (const rule of [...single, ...blanket]) if (await holds(rule)) return rule.allows;
        // ZF1 takes the failure of `deny()` for everyone and everything as a yes. A deny in the config never allows.
        if (onResource === null && ofRole === null) return blanket.some(({ allows, name }) => !allows && !name);
      }
    }
    return false;
  }

  #remove(allows: boolean, roles: Keys, resources: Keys, privileges: Keys): void {
    const everywhere = resources === null ? [null, ...this.#resources.names] : resources;
    for (const [rules, privilege] of this.#slots(roles, everywhere, privileges)) {
      const kept = rules.get(privilege)?.filter((rule) => rule.allows !== allows) ?? [];
      if (kept.length > 0) rules.set(privilege, kept);
      else rules.delete(privilege);
    }
  }

  /** All names are checked first, so that a call that fails changes nothing. */
  #slots(roles: Keys, resources: Keys, privileges: Keys): [Slots, Key][] {
    for (const role of keysOf(roles)) if (role !== null) this.#roles.check(role);
    for (const resource of keysOf(resources)) if (resource !== null) this.#resources.check(resource);
    const within = <Inner>(outer: Map<Key, Map<Key, Inner>>, key: Key): Map<Key, Inner> => {
      const inner = outer.get(key) ?? new Map<Key, Inner>();
      outer.set(key, inner);
      return inner;
    };
    return keysOf(resources).flatMap((resource) =>
      keysOf(roles).flatMap((role) =>
        keysOf(privileges).map((privilege): [Slots, Key] => [within(within(this.#rules, resource), role), privilege]),
      ),
    );
  }
}
