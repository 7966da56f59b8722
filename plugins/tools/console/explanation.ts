import { isDeepStrictEqual } from 'node:util';
import {
  type App,
  type Exchange,
  ForecourtError,
  type InjectOptions,
  type Names,
  type Params,
  statusOf,
} from '../../../kernel/index.js';
import type { Located } from '../../../views/index.js';
import { type Annotation, optionalService, viewRendererOf } from '../../kit/index.js';
import type { Target } from '../../mvc/dispatcher/index.js';
import { checkMethod } from '../../security/method-guard/index.js';
import type { RouteVerdict } from '../../mvc/router/index.js';
import { listenersOf } from './commands/plugins.js';
import { sendRequest } from './send-request.js';

export interface Explanation {
  /** The routes that were tried, in order. The route that matched has no `whyNot`. */
  routes: RouteVerdict[];
  /** The names that the route gave, where a plugin changed them afterwards. */
  routed?: Names;
  names?: Names;
  params?: Params;
  controller?: { class: string; file?: string; method: string };
  guards?: { plugins: string[]; annotations: Pick<Annotation, 'name' | 'value'>[]; rules: string[] };
  /** The context that formats the response, if it is not the usual page. */
  context?: { name: string; type: string };
  script?: Located;
  layout?: Located;
  /** What becomes of a request that reaches no action. */
  outcome?: string;
  /** Whether the request ends in an error page. */
  fails: boolean;
}

function guardsOf(app: App, { target }: Exchange): Explanation['guards'] {
  if (!target) return undefined;
  const rules: string[] = [];
  const roles = optionalService(app, 'authGuard')?.rolesFor(target.module);
  if (roles) rules.push(`auth.protect asks for ${roles.length > 0 ? `the role ${roles.join(' or ')}` : 'a login'}`);
  if (optionalService(app, 'aclAudit')?.isGuarding)
    rules.push(`the ACL must allow "${target.action}" on "${app.services.aclAudit.resourceOf(target)}"`);
  const listening = listenersOf(app).get('guard') ?? [];
  const plugins = listening.filter(({ modules }) => modules?.some((it) => it.toLowerCase() === target.module) ?? true);
  return {
    plugins: plugins.map(({ name }) => name),
    annotations: target.annotations.map(({ name, value }) => ({ name, value })),
    rules,
  };
}

function describeResponse(exchange: Exchange, target: Target): Partial<Explanation> {
  const { view, services } = exchange;
  const page = viewRendererOf(exchange)?.fileOf();
  const locate = (file: string | undefined): Located | undefined =>
    file ? view.locate({ file }, 'scripts') : undefined;
  const registry = optionalService(services, 'responseContexts');
  const offer = registry?.offerOf(target, target);
  const name = offer && exchange.contextSwitch.negotiate(offer);
  if (!registry || name === undefined) {
    const hasLayout = 'layout' in exchange && exchange.layout.enabled;
    return { script: locate(page), layout: hasLayout ? view.locate(exchange.layout.name, 'layouts') : undefined };
  }
  const { type, serialize } = registry.get(name);
  const own = locate(page && registry.scriptOf(name, page));
  const script = own?.file ? own : serialize ? undefined : type === 'text/html' ? locate(page) : own;
  return { context: { name, type }, script };
}

function describeAction(app: App, exchange: Exchange): Partial<Explanation> {
  const { request, error } = exchange;
  const { dispatcher, modules } = app.services;
  if (error) return { outcome: `${error.status}: ${error.exception.message}`, fails: true };
  const target = (exchange.target = dispatcher.resolve(request.names));
  const found = { names: request.names, params: request.params };
  if (!target)
    return { ...found, outcome: `404: ${dispatcher.missingControllerError(request.names).detail}`, fails: true };
  const { Controller, method = 'actionMissing', exists } = target;
  const controller = { class: Controller.name, file: modules.fileOf(Controller), method };
  if (!exists)
    return {
      ...found,
      controller,
      outcome: `404: there is no action "${target.action}". ${dispatcher.suggestAction(target)}`,
      fails: true,
    };

  request.rewrite(target);
  const approved = { ...found, names: request.names, controller, guards: guardsOf(app, exchange) };
  try {
    checkMethod(exchange);
    return { ...approved, ...describeResponse(exchange, target) };
  } catch (refusal) {
    if (!(refusal instanceof ForecourtError)) throw refusal;
    return { ...approved, outcome: `${statusOf(refusal)}: ${refusal.detail}`, fails: true };
  }
}

/** Takes a request through the real lifecycle, so that what plugins do shows, and stops it short of the guards. */
export async function explainRequest(app: App, request: InjectOptions): Promise<Explanation> {
  const explanation: Explanation = { routes: [], fails: false };
  let [isSettled, stage] = [false, 'before routing'];
  const settle = (exchange: Exchange, found: Partial<Explanation>): void => {
    Object.assign(explanation, found);
    isSettled = true;
    exchange.response.status = 503;
    exchange.response.end();
  };
  let failure: Error | undefined;
  let lastToRun = '';
  const { status, headers } = await sendRequest(app, request, {
    wrapListeners(listeners) {
      for (const wired of listeners.filter(({ event }) => event !== 'send')) {
        const { listener, plugin } = wired;
        wired.listener = (exchange) => ((lastToRun = plugin.name), listener(exchange));
      }
    },
    async route(exchange) {
      stage = 'while it is routed';
      explanation.routes = (await optionalService(app, 'router')?.explain(exchange)) ?? [];
    },
    routeShutdown(exchange) {
      const {
        module = '',
        controller = '',
        action = '',
      } = (exchange.peek('route')?.params ?? exchange.request.names) as Partial<Names>;
      explanation.routed = exchange.request.canonicalise({ module, controller, action });
    },
    dispatchLoopStartup(exchange) {
      stage = 'after routing';
      // The legacy plugin would run PHP's action.
      if (app.plugins.has('legacy') && exchange.response.exceptions.length === 0 && !exchange.isDispatchable?.())
        settle(exchange, { outcome: 'Forecourt has no action for it, so it is passed on to PHP.' });
    },
    dispatch: (exchange) => settle(exchange, describeAction(app, exchange)),
    error: ({ error }) => void (failure ??= error),
  });
  if (!isSettled) {
    const response = `${status}${headers.location ? `, to ${headers.location}` : ''}`;
    explanation.outcome =
      failure && status >= 400
        ? `${statusOf(failure)}: ${failure.message}`
        : `The plugin "${lastToRun}" answers ${response} ${stage}. No action runs.`;
    explanation.fails = status >= 400;
  }
  if (!explanation.names || isDeepStrictEqual(explanation.routed, explanation.names)) delete explanation.routed;
  return explanation;
}
