import type { Exchange, Hooks, Names } from '../../../kernel/index.js';
import { addressMatcher, isSameAction } from '../../kit/index.js';
import { unavailableResponder, wantsJson } from './response.js';
import type { Maintenance, MaintenanceStatus } from './maintenance.js';
import type { MaintenanceSettings } from './options.js';

/** The state of a request that arrived while the site was down. */
export interface RequestState {
  readonly status: MaintenanceStatus;
  /** What is served: the whole site, the login action, the maintenance action or the 503 page. Unset at first. */
  serve?: 'site' | 'login' | 'action' | 'page';
  /** The one action that may run. */
  allowedAction?: Readonly<Names>;
}

const isSame = (a: Names | undefined, b: Names | undefined): boolean =>
  a !== undefined && b !== undefined && isSameAction(a, b);

async function hasRole(exchange: Exchange, roles: readonly string[]): Promise<boolean> {
  try {
    return roles.length > 0 && (await exchange.auth.roles()).some((role) => roles.includes(role));
  } catch (error) {
    exchange.report(error as Error);
    return false;
  }
}

function block({ response }: Exchange, state: RequestState): void {
  state.serve = 'page';
  response.end();
}

async function chooseResponse(
  exchange: Exchange,
  state: RequestState,
  { allowedRoles, action }: MaintenanceSettings,
): Promise<void> {
  const { request, response, services } = exchange;
  if (await hasRole(exchange, allowedRoles)) {
    state.serve = 'site';
  } else if (
    allowedRoles.length > 0 &&
    services.authGuard.isLogin(exchange, request.names) &&
    exchange.isDispatchable?.()
  ) {
    state.serve = 'login';
    state.allowedAction = request.names;
  } else if (action && !wantsJson(exchange)) {
    state.serve = 'action';
    response.markHandled();
    request.forward(action);
    // Guards are skipped, as for an error page: they might deny the action, or need the database.
    state.allowedAction = exchange.unguarded = request.names;
  } else block(exchange, state);
}

function setHeaders({ response }: Exchange, { serve, status }: RequestState): void {
  response.setHeader('Cache-Control', 'no-store');
  if (serve === 'site' || serve === 'login') return;
  response.status = 503;
  response.setHeader('Retry-After', String(status.retryAfter));
}

/** Returns the request hooks. While the site is up, each costs one look-up. */
export function requestHooks(maintenance: Maintenance, settings: MaintenanceSettings): Hooks {
  const isAllowed = addressMatcher(settings.allowedAddresses);
  const respondUnavailable = unavailableResponder(settings.page);
  const restrictedState = (exchange: Exchange | undefined): RequestState | undefined => {
    const state = exchange?.peek('maintenanceState');
    return state?.serve === undefined || state.serve === 'site' ? undefined : state;
  };

  /** Runs in `send`, so that neither an error nor a plugin that responded early can change the response. */
  async function finishResponse(exchange: Exchange, state: RequestState): Promise<void> {
    state.serve ??= (await hasRole(exchange, settings.allowedRoles)) ? 'site' : 'page';
    const hasRun = exchange.outcome?.completed && isSame(exchange.target, state.allowedAction) && !exchange.escaped;
    if (state.serve === 'action' && !hasRun) state.serve = 'page';
    if (state.serve === 'page') respondUnavailable(exchange, state.status.message);
    setHeaders(exchange, state);
  }

  return {
    // Static files have been served by now, so they stay available.
    routeStartup(exchange) {
      const status = maintenance.current;
      if (status.active) exchange.maintenanceState = { status, serve: isAllowed(exchange.ctx.ip) ? 'site' : undefined };
    },
    // This waits for routing, which passes other URLs to the next middleware and identifies the login action.
    dispatchLoopStartup(exchange) {
      const state = exchange.peek('maintenanceState');
      return state && !state.serve ? chooseResponse(exchange, state, settings) : undefined;
    },
    guard(exchange) {
      const state = restrictedState(exchange);
      // Actions that the allowed page embeds may run too.
      if (state && !exchange.isBranch && !isSame(exchange.target, state.allowedAction)) block(exchange, state);
    },
    postDispatch(exchange) {
      const stack = restrictedState(exchange) && exchange.peek('actionStack');
      while (stack?.entries.length) stack.pop();
    },
    error({ error, exchange }) {
      const state = restrictedState(exchange);
      if (!state || !exchange?.response.exceptions.includes(error)) return;
      // The response is written here, because the error may come from a `send` listener that runs after ours.
      respondUnavailable(exchange, state.status.message);
      block(exchange, state);
      setHeaders(exchange, state);
    },
    send(exchange) {
      const state = exchange.peek('maintenanceState');
      return state && finishResponse(exchange, state);
    },
  };
}
