import type { Exchange, Names } from '../../../kernel/index.js';
import type { Target } from '../../mvc/dispatcher/index.js';
import type { Acl } from './acl.js';
import type { AclSettings } from './rules.js';

/** What the ACL allows this visitor. */
export class Access {
  readonly #exchange: Exchange;
  readonly #settings: AclSettings;

  /** @internal */
  constructor(exchange: Exchange, settings: AclSettings) {
    this.#exchange = exchange;
    this.#settings = settings;
  }

  /** Whether any of the visitor's roles is allowed. A role or resource that the ACL lacks allows nothing. */
  async can(resource: string | null, privilege: string | null = null, subject?: unknown): Promise<boolean> {
    const exchange = this.#exchange;
    const { acl } = exchange.services;
    if (resource !== null && !acl.hasResource(resource)) return false;
    const [identity, held] = [await exchange.auth.identity(), await exchange.auth.roles()];
    const roles = !identity ? [this.#settings.guestRole] : held.length > 0 ? held : [this.#settings.defaultRole];
    for (const role of roles.filter((it) => acl.hasRole(it))) {
      if (await acl.isAllowed(role, resource, privilege, { identity, subject, exchange })) return true;
    }
    return false;
  }

  /** Checks access as `can` does. If access is denied, it ends the request as the guard would. */
  async require(resource: string, privilege: string | null = null, subject?: unknown): Promise<void> {
    if (!(await this.can(resource, privilege, subject))) await this.#exchange.services.authGuard.refuse(this.#exchange);
  }
}

export const isGuarding = (acl: Acl, { guard }: AclSettings): boolean => Boolean(guard ?? acl.inUse);

/** `module:controller` if the ACL has that, or else the module. */
export function resourceOf(acl: Acl, { module, controller }: Omit<Names, 'action'>): string {
  const resource = `${module}:${controller}`;
  return acl.hasResource(resource) ? resource : module;
}

/** Checks access to the action that is about to run. The action's name is the privilege. */
export async function guardAction(exchange: Exchange): Promise<void> {
  const { acl, authGuard } = exchange.services;
  const target = exchange.target as Target;
  if (authGuard.isLogin(exchange, target)) return;
  await exchange.access.require(resourceOf(acl, target), target.action);
}
