import { asValue } from 'awilix';
import type { Callable } from '../../../helpers/index.js';
import { definePlugin, ForecourtError, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import type { Identity } from '../auth-table/index.js';
import { countersService, logWarnings, optionalService, requireSharedStore, StackIndex } from '../../kit/index.js';
import { Auth, type IdentitySource } from './auth.js';
import { AuthGuard } from './guard.js';
import { IdentityHelper } from './identity-helper.js';
import { type AuthOptions, authOptions } from './options.js';
import { Throttle } from './throttle.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Enforces `@authorize()` and `auth.protect`. */
    authGuard: AuthGuard;
    /** An optional service that identifies the user when the session has no identity. */
    identitySource: IdentitySource;
    /** An optional service that identifies a request by its bearer token. Returns no promise if it has none. */
    'forecourt:bearerIdentity': (exchange: Exchange) => Promise<Identity | undefined> | undefined;
  }
  interface Exchange {
    /** Logs the visitor in and out, and returns who the visitor is. */
    readonly auth: Auth;
  }
  interface Events {
    /** Emitted after a user has logged in. */
    'auth:login': { identity: Identity; exchange: Exchange };
    /** Emitted after a user has logged out, or has been replaced by another login. */
    'auth:logout': { identity: Identity; exchange: Exchange };
    /** Emitted after a login with a wrong name or password. `name` is what the visitor typed. */
    'auth:failed': { name: string; exchange: Exchange };
    /** Emitted after a new password has ended a user's other sessions and tokens. */
    'auth:revoked': { userId: string | number };
  }
  interface ViewHelpers {
    /** Returns a field of the logged-in user's identity: `{% identity 'name' %}`. */
    identity: Callable<IdentityHelper>;
  }
}

/** Keeps the visitor's identity in the session, and enforces `@authorize()` and protected modules. */
export const auth: PluginFactory<AuthOptions> = definePlugin({
  name: 'auth',
  stackIndex: StackIndex.auth,
  requires: ['session'],
  enforces: ['authorize'],
  options: authOptions,
  events: {
    'auth:login': 'notification',
    'auth:logout': 'notification',
    'auth:failed': 'notification',
    'auth:revoked': 'notification',
  },
  services: (settings) => ({ authGuard: asValue(new AuthGuard(settings)), rateCounters: countersService() }),
  exchange(settings) {
    const throttle = new Throttle(settings);
    return { auth: (exchange) => new Auth(exchange, settings, throttle) };
  },
  hooks({ authGuard, container }, { protect }) {
    const hooks: Hooks = {
      boot(services) {
        logWarnings(services, protect.warnings);
        requireSharedStore(services, {
          name: 'The counts of failed logins',
          fix: 'Set resources.redis.url.',
          when: () => container.hasRegistration('authAdapter') && services.rateCounters.isInMemory === true,
        });
        optionalService(services, 'viewHelpers')?.add('identity', IdentityHelper, { fallback: true });
      },
      postBoot(services) {
        const dispatcher = optionalService(services, 'dispatcher');
        if (dispatcher) authGuard.checkModules(dispatcher);
        // With an `identitySource`, the login page is outside this application.
        if (dispatcher && !container.hasRegistration('identitySource'))
          logWarnings(services, authGuard.checkLogin(dispatcher, optionalService(services, 'aclAudit')?.isGuarding));
      },
    };
    if (container.hasRegistration('dispatcher')) hooks.guard = (exchange) => authGuard.check(exchange);
    else if (protect.modules.size > 0)
      throw new ForecourtError('PLUGIN_MISSING', '"auth" cannot protect modules without "dispatcher". Register it.');
    return hooks;
  },
});

export default auth;
export type { AuthAdapter, IdentityRefresher } from '../auth-table/index.js';
export type { Credentials, LoginOptions } from './auth.js';
export { allowGuests, authorize } from './guard.js';
export type { Auth, AuthGuard, AuthOptions, Identity, IdentitySource };
