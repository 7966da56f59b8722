import { type Exchange, ForecourtError, type Names, suggest } from '../../../kernel/index.js';
import { actionPath, type AnnotationKind, defineAnnotation, isSameAction, runAccessCheck } from '../../kit/index.js';
import type { Dispatcher, Target } from '../../mvc/dispatcher/index.js';
import type { AuthSettings } from './options.js';

/** Requires a login and, if roles are given, one of the roles. The rules of action, controller and module all apply. */
export const authorize: AnnotationKind<string[], readonly string[]> = defineAnnotation(
  'authorize',
  (...roles: string[]) => {
    if (roles.every((role) => typeof role === 'string' && role !== '')) return roles;
    throw new ForecourtError('ANNOTATION_INVALID', "@authorize takes names of roles. Write @authorize('a', 'b').");
  },
  { mustBeEnforced: true },
);

/** Lets guests run an action or controller, although its controller or module requires a login. */
export const allowGuests: AnnotationKind<[], true> = defineAnnotation('allowGuests');

const wantsHtmlPage = ({ request }: Exchange): boolean =>
  /\btext\/html\b/.test(request.headers.accept ?? '') && !request.isXmlHttpRequest;

/** The `authGuard` service, which enforces `@authorize()` and `auth.protect`. */
export class AuthGuard {
  readonly #settings: AuthSettings;

  /** @internal */
  constructor(settings: AuthSettings) {
    this.#settings = settings;
  }

  /** Returns whether these names are the login action, which every guard must allow. */
  isLogin({ services }: Exchange, names: Names): boolean {
    return isSameAction(services.dispatcher.canonicalise(this.#settings.login), names);
  }

  /** Returns the roles that `auth.protect` allows in a module: empty for any login, `undefined` for an open module. */
  rolesFor(module: string): readonly string[] | undefined {
    return this.#settings.protect.modules.get(module);
  }

  /**
   * Denies access. A user gets a 403. A guest is redirected to log in, or gets a 401 if the client is not a browser.
   */
  async refuse(exchange: Exchange): Promise<never> {
    const { auth, request, response } = exchange;
    if (await auth.identity())
      throw new ForecourtError('ACCESS_DENIED', 'Your account may not do this.', { status: 403, badInput: true });
    if (!wantsHtmlPage(exchange)) {
      const takesTokens = exchange.services.container.hasRegistration('forecourt:bearerIdentity');
      response.setHeader('WWW-Authenticate', takesTokens ? 'Bearer realm="api", Session' : 'Session');
      throw new ForecourtError('LOGIN_REQUIRED', 'Log in first.', { status: 401, badInput: true });
    }
    const { route, ...names } = this.#settings.login;
    // A redirect cannot repeat a form's POST, so there is nothing to come back to.
    const back = request.method === 'GET' && [request.path, request.queryString].filter(Boolean).join('?');
    const params = route === 'default' ? { ...exchange.services.dispatcher.canonicalise(names) } : {};
    response.setHeader('Cache-Control', 'no-store');
    response.redirect(exchange.url(route, params, { reset: true, query: back ? { return: back } : {} }), {
      status: request.method === 'GET' || request.method === 'HEAD' ? 302 : 303,
    });
    return response.halt();
  }

  /** @internal Enforces the action's rules. An action without rules needs no promise and no session. */
  check(exchange: Exchange): Promise<void> | undefined {
    const target = exchange.target as Target;
    if (target.annotations.length === 0 && this.#settings.protect.modules.size === 0) return undefined;
    const required = this.#requiredRoles(target);
    if (required.length === 0 || this.isLogin(exchange, target)) return undefined;
    return runAccessCheck(exchange, () => this.#enforce(exchange, required));
  }

  /** @internal Throws if `protect` names an unknown module, as a misspelling would leave the real module open. */
  checkModules(dispatcher: Dispatcher): void {
    const unknown = [...this.#settings.protect.modules.keys()].find((module) => !dispatcher.hasModule(module));
    if (unknown === undefined) return;
    const message = `Correct auth.protect: there is no module "${unknown}". ${suggest(unknown, dispatcher.modules)}`;
    throw new ForecourtError('PLUGIN_OPTIONS', message);
  }

  /** @internal Returns a warning if the login action is missing. That is no error, as an API may not need it. */
  checkLogin(dispatcher: Dispatcher, isAclGuarding = false): string[] {
    const login = dispatcher.canonicalise(this.#settings.login);
    if (dispatcher.hasController(login) && dispatcher.resolve(login)?.exists) return [];
    const isAnnotated = dispatcher.controllers.some(({ actions, ...names }) =>
      [...actions, ''].some((action) => authorize.of(dispatcher.resolve({ ...names, action }))),
    );
    if (!isAclGuarding && !isAnnotated && this.#settings.protect.modules.size === 0) return [];

    return [`Guests are sent to log in at ${actionPath(login)}, which is no action. Add it, or correct auth.login.`];
  }

  /** Returns the lists of roles that apply to an action. The user needs a role from each list that is not empty. */
  #requiredRoles({ annotations, module }: Target): (readonly string[])[] {
    const allowGuestsAt = annotations.findIndex(({ name }) => name === 'allowGuests');
    const own = authorize.allOf({ annotations: allowGuestsAt < 0 ? annotations : annotations.slice(0, allowGuestsAt) });
    const ofModule = allowGuestsAt < 0 && this.#settings.protect.modules.get(module);
    return ofModule ? [...own, ofModule] : own;
  }

  async #enforce(exchange: Exchange, required: readonly (readonly string[])[]): Promise<void> {
    const identity = await exchange.auth.identity();
    const held = required.some((roles) => roles.length > 0) ? await exchange.auth.roles() : [];
    const isMet = (roles: readonly string[]): boolean => roles.length === 0 || roles.some((it) => held.includes(it));
    if (!identity || !required.every(isMet)) await this.refuse(exchange);
  }
}
