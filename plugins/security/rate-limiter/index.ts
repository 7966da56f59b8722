import {
  definePlugin,
  type Exchange,
  ForecourtError,
  type Hooks,
  type PluginFactory,
  type Services,
} from '../../../kernel/index.js';
import {
  type Counters,
  countersService,
  optionalService,
  requireSharedStore,
  runAccessCheck,
  respondWithText,
  type Shortage,
  StackIndex,
} from '../../kit/index.js';
import { rateLimit } from './annotation.js';
import { Limiter } from './limiter.js';
import { type RateLimit, type RateLimiterOptions, type RateLimiterSettings, rateLimiterOptions } from './options.js';
import { annotatedRules, configuredRules, covers, hasAnnotatedRules, type Rule } from './rules.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal */
    rateLimits: {
      readonly counted: Map<string, Promise<Shortage | undefined>>;
      exceeded?: { readonly error: Error; readonly retryAfter: number };
    };
  }
}

async function enforce(exchange: Exchange, limiter: Limiter, rules: readonly Rule[]): Promise<void> {
  const { retryAfter } = (await limiter.check(exchange, rules)) ?? {};
  if (retryAfter === undefined) return;
  // A limited embedded action prints nothing and does not throw, as the page around it may be the 429 page.
  if (exchange.isBranch) return void (exchange.request.dispatched = false);
  const message = `There were too many requests. Try again in ${retryAfter} s.`;
  const error = new ForecourtError('RATE_LIMITED', message, { status: 429, badInput: true });
  exchange.rateLimits.exceeded = { error, retryAfter };
  throw error;
}

/** Sets the 429 last, so that an error page that is broken, missing or unaware of 429 cannot change the status. */
function send(exchange: Exchange): void {
  const exceeded = exchange.peek('rateLimits')?.exceeded;
  if (!exceeded) return;
  const { response } = exchange;
  if (exchange.escaped || response.unhandled.length > 0 || response.exceptions[0] !== exceeded.error)
    respondWithText(exchange, 429);
  response.status = 429;
  response.setHeader('Retry-After', String(exceeded.retryAfter));
}

function hooks(services: Services, settings: RateLimiterSettings): Hooks {
  const limiter = new Limiter(services, settings);
  const dispatcher = optionalService(services, 'dispatcher');
  let configured: readonly Rule[] = [];
  // This runs before the guards, so that requests for missing pages and for another site's pages count too.
  function dispatchLoopStartup(exchange: Exchange): Promise<void> | undefined {
    const isGuarded = exchange.isDispatchable?.() !== false;
    const rules = configured.filter((rule) => (isGuarded ? !rule.module : covers(rule, exchange.request)));
    return rules.length > 0 ? runAccessCheck(exchange, () => enforce(exchange, limiter, rules)) : undefined;
  }

  return {
    postBoot() {
      configured = configuredRules(settings.rules, dispatcher);
      requireSharedStore(services, {
        name: 'The counts of rate limits',
        fix: 'Set resources.redis.url.',
        when: () =>
          services.rateCounters.isInMemory === true && (configured.length > 0 || hasAnnotatedRules(dispatcher)),
      });
    },
    dispatchLoopStartup: Object.keys(settings.rules).length > 0 ? dispatchLoopStartup : undefined,
    guard(exchange) {
      const { target } = exchange;
      const isAnnotated = rateLimit.of(target) !== undefined;
      if (!target || (!isAnnotated && configured.length === 0)) return undefined;
      const rules = configured.filter((rule) => covers(rule, target));
      if (isAnnotated && dispatcher) rules.push(...annotatedRules(target, dispatcher));
      return rules.length > 0 ? runAccessCheck(exchange, () => enforce(exchange, limiter, rules)) : undefined;
    },
    send,
  };
}

/** Enforces `@rateLimit()` and the config's rules. */
export const rateLimiter: PluginFactory<RateLimiterOptions> = definePlugin({
  name: 'rateLimiter',
  stackIndex: StackIndex.rateLimiter,
  enforces: ['rateLimit'],
  options: rateLimiterOptions,
  // Declared here too, so that the plugin boots without the standard dispatcher.
  events: { guard: 'request' },
  services: () => ({ rateCounters: countersService() }),
  exchange: { rateLimits: () => ({ counted: new Map() }) },
  hooks,
});

export default rateLimiter;
export { rateLimit };
export type { Counters, RateLimit, RateLimiterOptions };
