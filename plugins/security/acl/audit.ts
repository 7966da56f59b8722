import { type Names, type Services, suggest } from '../../../kernel/index.js';
import type { Dispatcher } from '../../mvc/dispatcher/index.js';
import { isGuarding, resourceOf } from './access.js';
import type { Acl, ListedRule } from './acl.js';
import type { AclSettings } from './rules.js';

/** An ACL rule that matches no controller or action, so the guard never uses it. */
export interface StrayRule extends ListedRule {
  /** Says which rule it is and what is wrong, and may suggest a name. */
  readonly message: string;
  /**
   * How serious it is. `open`: an action that the rule should protect is unprotected. `doubtful`: it looks like a
   * mistake. `none`: it may be meant for `access.can`.
   */
  readonly risk: 'open' | 'doubtful' | 'none';
  /** The correctly spelt resource or privilege, if the misspelling leaves an action unprotected. */
  readonly meant?: { readonly resource: string } | { readonly privilege: string };
}

type Controllers = Dispatcher['controllers'];
type Finding = readonly [fault: string, risk: StrayRule['risk'], meant?: StrayRule['meant']];

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z\d:]/g, '');
const findRespelling = (name: string, known: readonly string[]): string | undefined =>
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

  /** Returns the resource that guards a controller: `module:controller` if the ACL has it, or else the module. */
  resourceOf(names: Omit<Names, 'action'>): string {
    return resourceOf(this.#services.acl, names);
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
          ? this.#checkResource(rule, resource, controllers)
          : this.#checkPrivilege(rule, covered);
      if (!finding) return [];
      const message = `${rule.name ?? `acl.${rule.allows ? 'allow' : 'deny'}()`}: ${finding[0]}`;
      return [{ ...rule, message, risk: this.isGuarding ? finding[1] : 'none', meant: finding[2] }];
    });
  }

  /** @internal Applies misspelt rules that would leave an action unprotected, and returns the warnings. */
  check(): string[] {
    const strays = this.isGuarding ? this.strayRules().filter(({ risk }) => risk !== 'none') : [];
    for (const stray of strays) this.#applyCorrectedRule(stray);
    const outcome = ({ meant }: StrayRule): string =>
      meant ? 'The guard takes it to mean that.' : 'The guard ignores this rule.';
    return [...new Set(strays.map((stray) => `${stray.message} ${outcome(stray)}`))];
  }

  #applyCorrectedRule({ meant, ...rule }: StrayRule): void {
    const { acl } = this.#services;
    if (!meant) return;
    const { role, resource, privilege, allows, assertion, name = 'acl.deny()' } = { ...rule, ...meant };
    if (resource !== null && !acl.hasResource(resource)) acl.addResource(resource, rule.resource ?? undefined);
    else if (!allows) acl.addNamed({ allows, assertion, name }, role, resource, privilege);
  }

  #checkResource(rule: ListedRule, resource: string, controllers: Controllers): Finding {
    const { acl, dispatcher } = this.#services;
    const known = [...dispatcher.modules, ...controllers.map((it) => `${it.module}:${it.controller}`)];
    const fault = `the resource "${resource}" leads to no controller.`;
    if (known.includes(resource)) return [fault, 'none'];
    const respelling = findRespelling(resource, known);
    const message = `${fault} ${suggest(respelling ?? resource, known)}`;
    const [module = '', controller] = (respelling ?? resource).split(':');
    if (controller === undefined) return [message, respelling ? 'doubtful' : 'none'];
    if (!respelling) return [message, 'doubtful'];
    // The guard falls back on the module, whose rules a resource outside it was meant to keep out.
    const fallsBack = !acl.hasResource(respelling) && acl.hasResource(module) && !isWithin(acl, resource, module);
    const isOpen = rule.allows ? fallsBack : !this.#isDenied({ ...rule, resource: respelling });
    return isOpen ? [message, 'open', { resource: respelling }] : [message, 'doubtful'];
  }

  #checkPrivilege(rule: ListedRule, covered: Controllers): Finding | undefined {
    const { dispatcher } = this.#services;
    const { privilege } = rule;
    const actions = [...new Set(covered.flatMap((it) => it.actions))];
    if (privilege === null || actions.includes(privilege)) return undefined;
    const respelling = findRespelling(privilege, actions);
    const message = `the privilege "${privilege}" is no action. ${suggest(privilege, actions)}`;
    if (respelling && (rule.allows || this.#isDenied({ ...rule, privilege: respelling }))) return [message, 'doubtful'];
    if (respelling) return [message, 'open', { privilege: respelling }];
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
