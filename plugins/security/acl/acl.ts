import type { Exchange } from '../../../kernel/index.js';
import type { Identity } from '../auth/index.js';
import { Hierarchy } from './hierarchy.js';

/** A name, or `null` for all. */
type Key = string | null;
/** A name or a list of them. `null` and an empty list mean all. */
type Keys = Key | readonly Key[];

/** What an assertion may need besides the names. */
export interface Circumstances {
  /** The logged-in user, or `undefined` for a guest. */
  readonly identity?: Identity;
  /** The object being accessed. The guard passes none, because it runs before the action loads it. */
  readonly subject?: unknown;
  /** The current exchange, if the check is made during a request. */
  readonly exchange?: Exchange;
}

/** The access check that an assertion is called for. */
export interface Question extends Circumstances {
  /** The role being checked, or `null` if none was given. */
  readonly role: Key;
  /** The resource being checked, or `null` if none was given. */
  readonly resource: Key;
  /** The privilege being checked, or `null` for all privileges. */
  readonly privilege: Key;
}

/** A condition on a rule. The rule applies only when this returns true. */
export type Assertion = (question: Question) => boolean | Promise<boolean>;

interface Rule {
  /** `true` for an allow rule, and `false` for a deny rule. */
  readonly allows: boolean;
  /** The condition under which the rule applies, if it has one. */
  readonly assertion?: Assertion;
  /** The rule's key in the config, such as `acl.allow.0`. A rule made in code has none. */
  readonly name?: string;
}

/** A rule for one role, resource and privilege. `null` stands for all. */
export interface ListedRule extends Rule {
  /** The role that the rule applies to, or `null` for all. */
  readonly role: Key;
  /** The resource that the rule covers, or `null` for all. */
  readonly resource: Key;
  /** The privilege that the rule covers, or `null` for all. */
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

  /** Whether the ACL has ever had a role, a resource or a rule, so that emptying it does not turn the guard off. */
  get inUse(): boolean {
    return this.#inUse || this.#rules.size > 0;
  }

  /** Adds a role that inherits the rules of its parents. The last parent is checked first. */
  addRole(role: string, parents: string | readonly string[] = []): void {
    this.#roles.add(role, [parents].flat());
    this.#inUse = true;
  }

  /** Adds a resource that inherits the rules of its parent. */
  addResource(resource: string, parent: Key = null): void {
    this.#resources.add(resource, parent === null ? [] : [parent]);
    this.#inUse = true;
  }

  /** Whether the role has been added. */
  hasRole(role: string): boolean {
    return this.#roles.has(role);
  }

  /** Whether the resource has been added. */
  hasResource(resource: string): boolean {
    return this.#resources.has(resource);
  }

  /** Whether a role inherits from another. With `directly`, only its parents count. */
  inheritsRole(role: string, ancestor: string, { directly = false } = {}): boolean {
    return this.#roles.inherits(role, ancestor, directly);
  }

  /** Whether a resource inherits from another. With `directly`, only its parent counts. */
  inheritsResource(resource: string, ancestor: string, { directly = false } = {}): boolean {
    return this.#resources.inherits(resource, ancestor, directly);
  }

  /** Removes a role and its rules. */
  removeRole(role: string): void {
    this.#roles.remove(role);
    for (const byRole of this.#rules.values()) byRole.delete(role);
  }

  /** Removes a resource, its descendants, and their rules. */
  removeResource(resource: string): void {
    this.#resources.check(resource);
    for (const name of this.#resources.names.filter((it) => this.#resources.lineage(it).has(resource))) {
      this.#resources.remove(name);
      this.#rules.delete(name);
    }
  }

  /** Removes every role. Rules that apply to all roles stay. */
  removeAllRoles(): void {
    for (const role of this.#roles.names) this.removeRole(role);
  }

  /** Removes every resource. Rules that cover all resources stay. */
  removeAllResources(): void {
    for (const resource of this.#resources.names) if (this.hasResource(resource)) this.removeResource(resource);
  }

  /** Allows roles to use privileges on resources, replacing any rule for the same three. `null` means all. */
  allow(roles: Keys = null, resources: Keys = null, privileges: Keys = null, assertion?: Assertion): void {
    for (const [rules, privilege] of this.#slots(roles, resources, privileges))
      rules.set(privilege, [{ allows: true, assertion }]);
  }

  /** Denies roles the use of privileges on resources, replacing any rule for the same three. `null` means all. */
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

  /** Lists the rules, with one entry for each role, resource and privilege. */
  rules(): ListedRule[] {
    return [...this.#rules].flatMap(([resource, byRole]) =>
      [...byRole].flatMap(([role, slots]) =>
        [...slots].flatMap(([privilege, slot]) => slot.map((rule) => ({ ...rule, role, resource, privilege }))),
      ),
    );
  }

  /** Removes allow rules. With no resource, it removes them from every single resource as well. */
  removeAllow(roles: Keys = null, resources: Keys = null, privileges: Keys = null): void {
    this.#remove(true, roles, resources, privileges);
  }

  /** Removes deny rules. With no resource, it removes them from every single resource as well. */
  removeDeny(roles: Keys = null, resources: Keys = null, privileges: Keys = null): void {
    this.#remove(false, roles, resources, privileges);
  }

  /**
   * Whether a role may use a privilege on a resource. The nearest resource with a rule decides, and within it the
   * nearest role. With no privilege, all privileges must be allowed.
   */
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
        // ZF1 allows access when the assertion of a global `deny()` fails. A deny in the config never allows.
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
