import * as z from 'zod';
import {
  definePlugin,
  type Exchange,
  ForecourtError,
  type Hooks,
  type Names,
  type PluginFactory,
  type Services,
  suggest,
} from '../../../kernel/index.js';
import { actionPath, logOf, option, StackIndex } from '../../kit/index.js';
import { allowsWrite, answerPreflight, preflightMethod, setCorsHeaders } from './headers.js';
import {
  completePolicy,
  cors as annotation,
  type CorsPolicy,
  type Policy,
  policyShape,
  sharesCookiesWithAll,
  wildcardFault,
  type WrittenPolicy,
} from './policy.js';
import { namesFor, unroutedNames } from './routing.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal The policy of the routed action: `null` if it has none, and `undefined` until that is known. */
    corsPolicy: Policy | null | undefined;
  }
}

/** Options of the `cors` plugin: the policy of `modules`, which is also the default for `@cors()`. */
export interface CorsOptions extends CorsPolicy {
  /** The modules that the policy opens, or `*` for the whole site. Without any, only `@cors()` opens an action. */
  modules?: string | readonly string[];
}

const options = z
  .strictObject({ ...policyShape, maxAge: policyShape.maxAge.default(600), modules: option.list.default([]) })
  .refine((it) => !sharesCookiesWithAll(it), { path: ['credentials'], error: wildcardFault })
  .refine((it) => it.modules.length === 0 || it.origins, { path: ['origins'], error: 'the modules need origins' });

type Settings = z.output<typeof options>;

/** Finds the mistakes that show only when an annotation and the config are put together. */
function checkAtBoot(services: Services, settings: Settings): void {
  const { dispatcher } = services;
  const annotated = dispatcher.targets.filter((target) => annotation.of(target));
  for (const target of annotated) {
    const policy = completePolicy(annotation.of(target) as WrittenPolicy, settings);
    const refuse = (fault: string): ForecourtError =>
      new ForecourtError('ANNOTATION_INVALID', `@cors() on ${actionPath(target)} ${fault}.`);
    if (policy.origins.length === 0) throw refuse('has no origins. Give it some, or set resources.cors.origins');
    if (sharesCookiesWithAll(policy)) throw refuse(`allows credentials: ${wildcardFault}`);
  }
  for (const module of settings.modules.filter((it) => it !== '*' && !dispatcher.hasModule(it))) {
    logOf(services).warn(
      `resources.cors.modules has "${module}", which does not exist. ${suggest(module, dispatcher.modules)}`,
    );
  }
  if (settings.origins && settings.modules.length + annotated.length === 0)
    logOf(services).warn('resources.cors opens nothing. Set resources.cors.modules, or put @cors() on a controller.');
}

function hooks({ dispatcher }: Services, settings: Settings): Hooks {
  const modules = new Set(settings.modules.map((it) => it.toLowerCase()));
  const modulePolicy = completePolicy({}, settings);

  function policyFor(names: Names): Policy | null {
    const target = names.controller === '' ? undefined : dispatcher.resolve(names);
    const own = annotation.of(target) as WrittenPolicy | false | undefined;
    if (own !== undefined) return own ? completePolicy(own, settings) : null;
    return modules.has('*') || modules.has(target?.module ?? names.module) ? modulePolicy : null;
  }

  async function preflight(exchange: Exchange, method: string): Promise<void> {
    exchange.corsPolicy = null;
    const names = await namesFor(exchange, method);
    const policy = policyFor(names);
    // Any other URL may belong to PHP, or to the next middleware.
    if (policy || (names.controller !== '' && dispatcher.isDispatchable(names)))
      answerPreflight(exchange, method, policy ?? undefined);
  }

  /** Rate limits, maintenance and static files respond before the request is routed. */
  async function finishUnrouted(exchange: Exchange): Promise<void> {
    const policy = policyFor(await namesFor(exchange, exchange.ctx.method));
    if (policy) setCorsHeaders(exchange, policy);
  }

  return {
    postBoot: (services) => checkAtBoot(services, settings),
    routeStartup(exchange) {
      const method = preflightMethod(exchange.ctx);
      return method === undefined || exchange.request.isOutsideBase ? undefined : preflight(exchange, method);
    },
    routeShutdown(exchange) {
      if (exchange.corsPolicy === null || exchange.request.isOutsideBase) return;
      const policy = (exchange.corsPolicy = policyFor(
        exchange.route ? exchange.request.names : unroutedNames(exchange),
      ));
      if (!policy) return;
      // Set now as well, because a stream may send its headers before `send`.
      setCorsHeaders(exchange, policy);
      if ('crossOrigin' in exchange && allowsWrite(exchange, policy)) exchange.crossOrigin.allowed = true;
    },
    send(exchange) {
      const policy = exchange.corsPolicy;
      if (policy) return setCorsHeaders(exchange, policy);
      return policy === null || exchange.request.isOutsideBase ? undefined : finishUnrouted(exchange);
    },
  };
}

/** Lets pages of other origins call chosen modules and actions. Preflights are answered before any guard. */
export const cors: PluginFactory<CorsOptions> = definePlugin({
  name: 'cors',
  // After the router has found the base URL, and before anything can reject a request.
  stackIndex: StackIndex.cors,
  requires: ['router', 'dispatcher'],
  after: ['router'],
  enforces: ['cors'],
  options,
  exchange: { corsPolicy: () => undefined },
  hooks,
});

export default cors;
export type { CorsPolicy };
