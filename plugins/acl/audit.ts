import { ForecourtError, type Services, suggest } from '../../kernel/index.js';
import type { Dispatcher } from '../dispatcher/index.js';
import { isGuarding, resourceOf } from './access.js';
import type { Acl, ListedRule } from './acl.js';
import type { AclSettings } from './rules.js';

/** A rule that the guard never consults. */
export interface StrayRule extends ListedRule {
  readonly message: string;
  /** `open`: an action that it was to close is open. `doubtful`: it looks like a slip. `none`: it may serve `access.can`. */
  readonly risk: 'open' | 'doubtful' | 'none';
}

type Controllers = Dispatcher['controllers'];
type Finding = readonly [fault: string, risk: StrayRule['risk']];

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z\d:]/g, '');
const twinOf = (name: string, known: readonly string[]): string | undefined =>
  known.find((it) => lettersOf(it) === lettersOf(name));

/** The `aclAudit` service: compares the ACL's rules with the controllers and actions that exist. */
export class AclAudit {
  readonly #services: Services;
  readonly #settings: AclSettings;

  /** @internal */
  constructor(services: Services, settings: AclSettings) {
    this.#services = services;
    this.#settings = settings;
  }

  /** Whether every action needs a rule. */
  get isGuarding(): boolean {
    return isGuarding(this.#services.acl, this.#settings);
  }

  /** The rules, from config and from code, that lead to no controller or action. */
  strayRules(): StrayRule[] {
    const { acl, dispatcher } = this.#services;
    const { controllers } = dispatcher;
    return acl.rules().flatMap((rule) => {
      const { resource } = rule;
      const covered = controllers.filter((it) => resource === null || isWithin(acl, resourceOf(acl, it), resource));
      const finding =
        resource !== null && covered.length === 0
          ? this.#ofResource(rule, resource, controllers)
          : this.#ofPrivilege(rule, covered);
      if (!finding) return [];
      const message = `${rule.name ?? `acl.${rule.allows ? 'allow' : 'deny'}()`}: ${finding[0]}`;
      return [{ ...rule, message, risk: this.isGuarding ? finding[1] : 'none' }];
    });
  }

  /** @internal Refuses what leaves an action open, and gives the warnings. */
  check(): string[] {
    const strays = this.isGuarding ? this.strayRules() : [];
    const open = strays.find(({ risk }) => risk === 'open');
    if (open) throw new ForecourtError('PLUGIN_OPTIONS', `Correct ${open.message}`);
    return [...new Set(strays.filter(({ risk }) => risk === 'doubtful').map(({ message }) => message))];
  }

  #ofResource(rule: ListedRule, resource: string, controllers: Controllers): Finding {
    const { acl, dispatcher } = this.#services;
    const known = [...dispatcher.modules, ...controllers.map((it) => `${it.module}:${it.controller}`)];
    const fault = `the resource "${resource}" leads to no controller, so the guard ignores this rule.`;
    if (known.includes(resource)) return [fault, 'none'];
    const twin = twinOf(resource, known);
    const message = `${fault} ${suggest(twin ?? resource, known)}`;
    const [module = '', controller] = (twin ?? resource).split(':');
    if (controller === undefined) return [message, twin ? 'doubtful' : 'none'];
    if (!twin) return [message, 'doubtful'];
    // The guard falls back on the module, whose rules a resource outside it was meant to keep out.
    const fallsBack = !acl.hasResource(twin) && acl.hasResource(module) && !isWithin(acl, resource, module);
    const isOpen = rule.allows ? fallsBack : !this.#isDenied({ ...rule, resource: twin });
    return [message, isOpen ? 'open' : 'doubtful'];
  }

  #ofPrivilege(rule: ListedRule, covered: Controllers): Finding | undefined {
    const { dispatcher } = this.#services;
    const { privilege } = rule;
    const actions = [...new Set(covered.flatMap((it) => it.actions))];
    if (privilege === null || actions.includes(privilege)) return undefined;
    const twin = twinOf(privilege, actions);
    const message = `the privilege "${privilege}" is no action, so the guard ignores this rule. ${suggest(privilege, actions)}`;
    if (twin) return [message, rule.allows || this.#isDenied({ ...rule, privilege: twin }) ? 'doubtful' : 'open'];
    const reachesActionMissing = covered.some(({ module, controller }) => {
      const names = dispatcher.canonicalise({ module, controller, action: privilege });
      return names.action === privilege && dispatcher.isDispatchable(names);
    });
    return reachesActionMissing ? undefined : [message, rule.allows ? 'none' : 'doubtful'];
  }

  #isDenied({ role, resource, privilege }: ListedRule): boolean {
    return this.#services.acl
      .rules()
      .some((it) => !it.allows && it.role === role && it.resource === resource && it.privilege === privilege);
  }
}

function isWithin(acl: Acl, resource: string, ancestor: string): boolean {
  return resource === ancestor || (acl.hasResource(resource) && acl.inheritsResource(resource, ancestor));
}
