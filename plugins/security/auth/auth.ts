import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { notePersonalUse, optionalService } from '../../kit/index.js';
import type { Identity } from '../auth-table/index.js';
import type { AuthSettings } from './options.js';
import { revokeTokens } from './revoke.js';
import { StoredLogin } from './stored-login.js';
import type { Throttle } from './throttle.js';

/** What a user types to log in. */
export interface Credentials {
  /** The user's name or email address. */
  readonly identity: string;
  /** The user's password. */
  readonly credential: string;
}

/** Options of `login()` and `loginAs()`. */
export interface LoginOptions {
  /** Keeps the session after the browser closes. */
  readonly remember?: boolean;
}

/** The optional `identitySource` service, for a login that is kept outside the session. */
export interface IdentitySource {
  /** Returns the request's user, or `undefined` for a guest. Rejects if it cannot check. */
  identify(exchange: Exchange): Promise<Identity | undefined>;
}

/** Logs the visitor in and out, and returns who the visitor is. Use it as `exchange.auth`. */
export class Auth {
  readonly #exchange: Exchange;
  readonly #settings: AuthSettings;
  readonly #throttle: Throttle;
  readonly #login: StoredLogin;
  #externalIdentity: Promise<Identity | undefined> | undefined;

  /** @internal */
  constructor(exchange: Exchange, settings: AuthSettings, throttle: Throttle) {
    this.#exchange = exchange;
    this.#settings = settings;
    this.#throttle = throttle;
    this.#login = new StoredLogin(exchange);
  }

  /**
   * Returns the logged-in user, from the session or else from the `identitySource` service. `undefined` for a guest.
   */
  async identity(): Promise<Identity | undefined> {
    notePersonalUse(this.#exchange, 'read the identity');
    const { services } = this.#exchange;
    // A request with a bearer token is never identified by its cookie, even if the token is bad.
    const byToken = optionalService(services, 'forecourt:bearerIdentity')?.(this.#exchange);
    if (byToken) return byToken;
    const stored = await this.#login.current(() => this.logout());
    if (stored || !services.container.hasRegistration('identitySource')) return stored;
    return (this.#externalIdentity ??= services.identitySource.identify(this.#exchange));
  }

  /** Returns the logged-in user. A guest is sent to log in, as by `@authorize()`, and the action ends. */
  async requireIdentity(): Promise<Identity> {
    return (await this.identity()) ?? this.#exchange.services.authGuard.refuse(this.#exchange);
  }

  /** Returns the user's roles. The list is empty for a guest. */
  async roles(): Promise<string[]> {
    const roles: unknown[] = [(await this.identity())?.[this.#settings.roleField]].flat();
    return roles.filter((role) => (typeof role === 'string' && role !== '') || typeof role === 'number').map(String);
  }

  /**
   * Checks a name and password with the `authAdapter` service, logs the user in, and returns the identity. If they are
   * wrong, it returns `undefined` and leaves the session unchanged.
   */
  async login(credentials: Credentials, options?: LoginOptions): Promise<Identity | undefined> {
    const found = await this.verify(credentials);
    if (found) await this.#logIn(found, options, credentials.identity);
    return found;
  }

  /** Checks a name and password as `login()` does, under the same limits, but logs nobody in. */
  async verify({ identity, credential }: Credentials): Promise<Identity | undefined> {
    const { services, response, ctx } = this.#exchange;
    if (!services.container.hasRegistration('authAdapter')) {
      const message = 'Nothing checks passwords. Set resources.authTable.table, or register an "authAdapter" service.';
      throw new ForecourtError('PLUGIN_MISSING', message);
    }
    if (typeof identity !== 'string' || typeof credential !== 'string') return undefined;

    const attempt = await this.#throttle.begin(services.rateCounters, identity, ctx.ip);
    if (typeof attempt === 'number') {
      response.setHeader('Retry-After', String(attempt));
      const message = `There were too many failed logins. Try again in ${Math.ceil(attempt / 60)} min.`;
      throw new ForecourtError('LOGIN_THROTTLED', message, { status: 429, badInput: true });
    }
    let found: Identity | undefined;
    try {
      found = await services.authAdapter.authenticate({ identity, credential }, this.#exchange);
    } catch (error) {
      await attempt({ failed: false }).catch((other: Error) => this.#exchange.report(other));
      throw error;
    }
    await attempt({ failed: !found });
    if (!found) services.events.emit('auth:failed', { name: identity, exchange: this.#exchange });
    return found;
  }

  /**
   * Gives a user a new password, and ends that user's other sessions, one-time tokens and bearer tokens. If this session
   * is that user's, it stays logged in under a new id. Returns `false` if there is no such user.
   */
  async setPassword(userId: string | number, password: string): Promise<boolean> {
    const { services, session } = this.#exchange;
    const adapter = optionalService(services, 'authAdapter');
    if (!adapter?.setPassword) {
      const message = 'Nothing stores new passwords. Set resources.authTable.versionColumn and .refresh.';
      throw new ForecourtError('PLUGIN_MISSING', message);
    }
    if (typeof userId !== 'string' && !Number.isSafeInteger(userId))
      throw new ForecourtError('ARGUMENT_INVALID', "setPassword() needs the user's id. Give a whole number or text.");

    // Read first, as afterwards this session would count as one of the old ones.
    const visitor = await this.#login.current(() => this.logout());
    const identity = await adapter.setPassword(userId, password);
    if (!identity) return false;
    await revokeTokens(services, (identity.id as string | number | undefined) ?? userId);
    if (visitor && String(visitor.id) === String(identity.id)) {
      // Somebody may have a copy of this very cookie.
      await session.regenerate();
      await this.#login.write(identity, undefined);
    }
    return true;
  }

  /** Logs a user in without a password, as after a sign-up. The session gets a new id. */
  loginAs(identity: Identity, { remember = false }: LoginOptions = {}): Promise<void> {
    return this.#logIn(identity, { remember });
  }

  async #logIn(identity: Identity, { remember = false }: LoginOptions = {}, name?: string): Promise<void> {
    if (typeof identity !== 'object' || !identity || Array.isArray(identity))
      throw new ForecourtError('ARGUMENT_INVALID', 'An identity is an object. Give one such as { id, name, role }.');
    const { session, services } = this.#exchange;
    const previous = await this.#login.read();
    // Keep a guest's session values, but clear another user's.
    await session.regenerate({ owner: identity, clear: previous !== undefined });
    if (previous) services.events.emit('auth:logout', { identity: previous, exchange: this.#exchange });
    await this.#login.write(identity, name);
    if (remember) await session.rememberMe();
    services.events.emit('auth:login', { identity, exchange: this.#exchange });
  }

  /** Logs the user out by destroying the whole session. It does not end a login that `identitySource` keeps. */
  async logout(): Promise<void> {
    const identity = await this.#login.read();
    await this.#exchange.session.destroy();
    if (identity) this.#exchange.services.events.emit('auth:logout', { identity, exchange: this.#exchange });
  }

  /** Returns the path to redirect to after a login, relative to the base URL. It never leads to another site. */
  returnPath(fallback = '/'): string {
    const path = this.#exchange.request.getParam('return') ?? '';
    return /^\/(?![/\\])[^\s\p{C}]*$/u.test(path) ? path : fallback;
  }
}
