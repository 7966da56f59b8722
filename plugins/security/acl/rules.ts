import * as z from 'zod';
import { ForecourtError } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import { Acl, type Assertion } from './acl.js';

type Names = string | readonly string[];

/** An `allow` or `deny` rule in the config. A field that is left out means all. */
export interface RuleConfig {
  /** The roles that the rule applies to. All by default. */
  role?: Names;
  /** The resources that the rule covers, such as a module or `module:controller`. All by default. */
  resource?: Names;
  /** The privileges that the rule covers, which for the guard are action names. All by default. */
  privilege?: Names;
  /** A condition for the rule to apply: a function, or the name of a service that is a function. */
  assert?: Assertion | string;
}

export interface AclOptions {
  /** The roles, each with the roles that it inherits from, or `null`. */
  roles?: Readonly<Record<string, Names | null>>;
  /** The resources, each with its parent resource, or `null`. */
  resources?: Readonly<Record<string, string | null>>;
  /** The rules that allow access, as a list or by name. */
  allow?: readonly RuleConfig[] | Readonly<Record<string, RuleConfig>>;
  /** The rules that deny access. A `deny` wins over an `allow` for the same role, resource and privilege. */
  deny?: readonly RuleConfig[] | Readonly<Record<string, RuleConfig>>;
  /** Whether every action needs a rule. By default it does once the ACL has a role, a resource or a rule. */
  guard?: boolean;
  /** The role of a visitor who is not logged in. `guest` by default. */
  guestRole?: string;
  /** The role of a user whose identity has none. `member` by default. */
  defaultRole?: string;
}

const parents = z
  .record(option.text, option.list.nullable())
  .transform((all) => new Map(Object.entries(all).map(([child, list]) => [child, list?.filter(Boolean) ?? []])))
  .prefault({});
// An empty value must not widen a rule to everyone.
const nameList = option.list
  .refine((list) => list.length > 0 && !list.includes(''), 'expected one or more names')
  .optional();
const rule = z.strictObject({
  role: nameList,
  resource: nameList,
  privilege: nameList,
  assert: z.union([option.text, option.callback<Assertion>()]).optional(),
});
// A list's rules are named by their indexes.
const rules = z
  .preprocess((given) => (typeof given === 'object' && given ? { ...given } : given), z.record(z.string(), rule))
  .default({});

export const aclOptions = z.strictObject({
  roles: parents,
  resources: parents.refine((all) => [...all.values()].every((it) => it.length < 2), 'a resource has one parent'),
  allow: rules,
  deny: rules,
  guard: option.flagOrBlank.optional(),
  guestRole: option.text.default('guest'),
  defaultRole: option.text.default('member'),
});

export type AclSettings = z.output<typeof aclOptions>;

/** Parents before their children, whatever the order of the keys. */
function parentsFirst(tree: ReadonlyMap<string, readonly string[]>): Map<string, readonly string[]> {
  const ordered = new Map<string, readonly string[]>();
  const visit = (child: string, chain: readonly string[]): void => {
    const parents = tree.get(child);
    if (!parents || ordered.has(child)) return;
    if (chain.includes(child))
      throw new ForecourtError('PLUGIN_OPTIONS', `Correct acl: ${[...chain, child].join(' → ')} is a ring.`);
    for (const parent of parents) visit(parent, [...chain, child]);
    ordered.set(child, parents);
  };
  for (const child of tree.keys()) visit(child, []);
  return ordered;
}

/** Builds the ACL from the config. Among rules for the same role, resource and privilege, a `deny` wins. */
export function buildAcl(settings: AclSettings, service: (name: string) => Assertion): Acl {
  const acl = new Acl();
  for (const [role, parents] of parentsFirst(settings.roles)) acl.addRole(role, parents);
  for (const [resource, [parent]] of parentsFirst(settings.resources)) acl.addResource(resource, parent);
  for (const kind of ['allow', 'deny'] as const) {
    for (const [key, { role = null, resource = null, privilege = null, assert }] of Object.entries(settings[kind])) {
      const name = `acl.${kind}.${key}`;
      const assertion: Assertion | undefined =
        typeof assert === 'string' ? (question) => service(assert)(question) : assert;
      try {
        acl.addNamed({ name, allows: kind === 'allow', assertion }, role, resource, privilege);
      } catch (error) {
        throw error instanceof ForecourtError ? new ForecourtError(error.code, `${name}: ${error.detail}`) : error;
      }
    }
  }
  return acl;
}
