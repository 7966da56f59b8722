import { ForecourtError, type Names } from '../../../kernel/index.js';
import type { Dispatcher, Target } from '../../mvc/dispatcher/index.js';
import { rateLimit } from './annotation.js';
import type { RateLimit, RateLimiterSettings } from './options.js';

export interface Rule extends Required<RateLimit>, Partial<Names> {
  /** Part of the keys of the rule's counters. It is the same in every process. */
  readonly id: string;
}

/** The config's rules, with canonical names. A misspelt name would limit nothing, so it stops the boot. */
export function configuredRules(given: RateLimiterSettings['rules'], dispatcher: Dispatcher | undefined): Rule[] {
  return Object.entries(given).map(([id, rule]) => {
    const { module = '', controller = '', action = '' } = rule;
    if (!module && !controller) return { ...rule, id };
    const names = dispatcher?.canonicalise({ module, controller, action });
    const exists =
      names &&
      (controller ? dispatcher?.hasController(names) : dispatcher?.hasModule(names.module)) &&
      (!action || dispatcher?.resolve(names)?.exists);
    if (exists)
      return { ...rule, id, ...names, controller: controller && names.controller, action: action && names.action };
    const place = [module, controller, action].filter(Boolean).join('/');
    throw new ForecourtError('PLUGIN_OPTIONS', `Correct rateLimiter.rules.${id}: there is no ${place}.`);
  });
}

export function covers({ module, controller, action }: Rule, target: Names): boolean {
  if (!module) return true;
  if (module !== target.module) return false;
  return (!controller || controller === target.controller) && (!action || action === target.action);
}

export function annotatedRules(target: Target, dispatcher: Dispatcher): Rule[] {
  const { module, controller, action } = target;
  // No action has an empty name, so this finds the limits on the controller itself.
  const shared = rateLimit.allOf(dispatcher.resolve({ module, controller, action: '' }));
  return rateLimit.allOf(target).map((limit, at) => {
    const place = shared.includes(limit) ? `#${shared.indexOf(limit)}` : `/${action}#${at}`;
    return { ...limit, id: `${module}/${controller}${place}` };
  });
}

/** Whether any controller or action has `@rateLimit()`. The empty name stands for `actionMissing`. */
export function hasAnnotatedRules(dispatcher: Dispatcher | undefined): boolean {
  return (dispatcher?.controllers ?? []).some(({ actions, ...names }) =>
    [...actions, ''].some((action) => rateLimit.of(dispatcher?.resolve({ ...names, action }))),
  );
}
