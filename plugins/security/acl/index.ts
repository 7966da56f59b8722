import { asFunction } from 'awilix';
import { definePlugin, ForecourtError, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { logWarnings, runAccessCheck, StackIndex } from '../../kit/index.js';
import { Access, guardAction, isGuarding } from './access.js';
import type { Acl, Assertion } from './acl.js';
import { AclAudit } from './audit.js';
import { type AclOptions, aclOptions, buildAcl } from './rules.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The access control list: the application's roles, resources and rules. */
    acl: Acl;
    /** Finds ACL rules that match no controller or action. */
    aclAudit: AclAudit;
  }
  interface Exchange {
    /** Checks what the ACL allows the current visitor: `await exchange.access.can('wishes', 'edit')`. */
    readonly access: Access;
  }
}

/** Provides the ACL, guards every action with it, and hides the pages that it denies. It is idle until it is filled. */
export const acl: PluginFactory<AclOptions> = definePlugin({
  name: 'acl',
  stackIndex: StackIndex.acl,
  requires: ['auth'],
  options: aclOptions,
  services: (settings) => ({
    acl: asFunction(({ container }: Services) =>
      buildAcl(settings, (name) => container.resolve<Assertion>(name)),
    ).singleton(),
    aclAudit: asFunction((services: Services) => new AclAudit(services, settings)).singleton(),
  }),
  exchange: (settings) => ({ access: (exchange) => new Access(exchange, settings) }),
  hooks({ acl, container }, settings) {
    const { guard, guestRole } = settings;
    for (const kind of ['allow', 'deny'] as const) {
      for (const [key, { assert }] of Object.entries(settings[kind])) {
        if (typeof assert !== 'string' || typeof container.resolve(assert, { allowUnregistered: true }) === 'function')
          continue;
        throw new ForecourtError(
          'PLUGIN_OPTIONS',
          `Correct acl.${kind}.${key}.assert: no service "${assert}" is a function.`,
        );
      }
    }
    const hooks: Hooks = {
      boot(services) {
        if (guard === '')
          logWarnings(services, ['acl.guard is empty, so the ACL guards no action. If that is meant, write 0.']);
        if (!container.hasRegistration('navigation')) return;
        services.navigation.isAllowed ??= ({ resource = null, privilege = null }, exchange) => {
          if (!acl.inUse) return true;
          if (exchange) return exchange.access.can(resource, privilege);
          const isKnown = acl.hasRole(guestRole) && (resource === null || acl.hasResource(resource));
          return isKnown && acl.isAllowed(guestRole, resource, privilege);
        };
      },
    };
    if (container.hasRegistration('dispatcher')) {
      hooks.postBoot = (services) => logWarnings(services, services.aclAudit.check());
      hooks.guard = (exchange) =>
        isGuarding(acl, settings) ? runAccessCheck(exchange, () => guardAction(exchange)) : undefined;
    } else if (isGuarding(acl, settings))
      throw new ForecourtError('PLUGIN_MISSING', '"acl" cannot guard without "dispatcher". Turn acl.guard off.');
    return hooks;
  },
});

export default acl;
export { Acl, type Assertion, type ListedRule, type Question } from './acl.js';
export type { StrayRule } from './audit.js';
export type { RuleConfig } from './rules.js';
export type { Access, AclAudit, AclOptions };
