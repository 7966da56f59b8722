import { type Exchange, type Hooks, type Names } from '../../../kernel/index.js';
import { addressMatcher, isSameAction } from '../../kit/index.js';
import { answerDown, wantsJson } from './response.js';
import type { Maintenance, MaintenanceStatus } from './maintenance.js';
import type { MaintenanceSettings } from './options.js';

/** A request that arrived while the site was down. */
export interface Visit {
  readonly status: MaintenanceStatus;
  /** What it gets: the whole site, the login action, the maintenance action or the page. Unset until that is decided. */
  gets?: 'site' | 'login' | 'action' | 'page';
  /** The one action that may run. */
  only?: Readonly<Names>;
}

const isSame = (a: Names | undefined, b: Names | undefined): boolean =>
  a !== undefined && b !== undefined && isSameAction(a, b);

async function holdsRole(exchange: Exchange, roles: readonly string[]): Promise<boolean> {
  try {
    return roles.length > 0 && (await exchange.auth.roles()).some((role) => roles.includes(role));
  } catch (error) {
    exchange.report(error as Error);
    return false;
  }
}

function turnAway({ response }: Exchange, visit: Visit): void {
  visit.gets = 'page';
  response.end();
}

async function decide(exchange: Exchange, visit: Visit, { allowedRoles, action }: MaintenanceSettings): Promise<void> {
  const { request, response, services } = exchange;
  if (await holdsRole(exchange, allowedRoles)) {
    visit.gets = 'site';
  } else if (
    allowedRoles.length > 0 &&
    services.authGuard.isLogin(exchange, request.names) &&
    exchange.isDispatchable?.()
  ) {
    visit.gets = 'login';
    visit.only = request.names;
  } else if (action && !wantsJson(exchange)) {
    visit.gets = 'action';
    response.markHandled();
    request.forward(action);
    // As for an error page: a guard might refuse it, or need the database.
    visit.only = exchange.unguarded = request.names;
  } else turnAway(exchange, visit);
}

function setHeaders({ response }: Exchange, { gets, status }: Visit): void {
  response.setHeader('Cache-Control', 'no-store');
  if (gets === 'site' || gets === 'login') return;
  response.status = 503;
  response.setHeader('Retry-After', String(status.retryAfter));
}

/** The answer is settled in `send`, so that neither an error nor a plugin that answered early can change it. */
async function answer(exchange: Exchange, visit: Visit, { allowedRoles, page }: MaintenanceSettings): Promise<void> {
  visit.gets ??= (await holdsRole(exchange, allowedRoles)) ? 'site' : 'page';
  const hasRun = exchange.outcome?.completed && isSame(exchange.target, visit.only) && !exchange.escaped;
  if (visit.gets === 'action' && !hasRun) visit.gets = 'page';
  if (visit.gets === 'page') answerDown(exchange, visit.status.message, page);
  setHeaders(exchange, visit);
}

/** The request hooks. While the site is up, each is one look-up. */
export function gate(maintenance: Maintenance, settings: MaintenanceSettings): Hooks {
  const isAllowed = addressMatcher(settings.allowedAddresses);
  const restricted = (exchange: Exchange | undefined): Visit | undefined => {
    const visit = exchange?.peek('maintenanceVisit');
    return visit?.gets === undefined || visit.gets === 'site' ? undefined : visit;
  };
  return {
    // A static file has been answered by now, and so never becomes a visit.
    routeStartup(exchange) {
      const status = maintenance.current;
      if (status.active) exchange.maintenanceVisit = { status, gets: isAllowed(exchange.ctx.ip) ? 'site' : undefined };
    },
    // Not sooner: the middleware after Forecourt keeps its own URLs, and the login action is known by its names.
    dispatchLoopStartup(exchange) {
      const visit = exchange.peek('maintenanceVisit');
      return visit && !visit.gets ? decide(exchange, visit, settings) : undefined;
    },
    guard(exchange) {
      const visit = restricted(exchange);
      // What the permitted page embeds is part of that page.
      if (visit && !exchange.isBranch && !isSame(exchange.target, visit.only)) turnAway(exchange, visit);
    },
    postDispatch(exchange) {
      const stack = restricted(exchange) && exchange.peek('actionStack');
      while (stack?.entries.length) stack.pop();
    },
    error({ error, exchange }) {
      const visit = restricted(exchange);
      if (!visit || !exchange?.response.exceptions.includes(error)) return;
      // Answered here and now, as the error may be that of a `send` after this plugin's.
      answerDown(exchange, visit.status.message, settings.page);
      turnAway(exchange, visit);
      setHeaders(exchange, visit);
    },
    send(exchange) {
      const visit = exchange.peek('maintenanceVisit');
      return visit && answer(exchange, visit, settings);
    },
  };
}
