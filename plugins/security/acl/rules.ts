import * as z from 'zod';
import { ForecourtError } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import { Acl, type Assertion } from './acl.js';

type Names = string | readonly string[];

/** What a rule leaves out stands for all. */
export interface RuleConfig {
  role?: Names;
  resource?: Names;
  privilege?: Names;
  /** A function, or the name of a service that is one. */
  assert?: Assertion | string;
}

export interface AclOptions {
  /** Each with its parents. */
  roles?: Readonly<Record<string, Names | null>>;
  /** Each with its parent. */
  resources?: Readonly<Record<string, string | null>>;
  allow?: readonly RuleConfig[] | Readonly<Record<string, RuleConfig>>;
  deny?: readonly RuleConfig[] | Readonly<Record<string, RuleConfig>>;
  /** Whether every action needs a rule. By default it does once the ACL has a role, a resource or a rule. */
  guard?: boolean;
  /** `guest` by default. */
  guestRole?: string;
  /** For a user whose identity has no role. `member` by default. */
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

/** Rules for the very same thing all count, and of those a `deny` that holds stands. */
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
