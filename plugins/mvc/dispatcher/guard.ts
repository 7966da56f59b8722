import { type Exchange, ForecourtError, type PluginStack, type Steps } from '../../../kernel/index.js';
import { watchForRefusal } from '../../kit/index.js';
import type { Target } from './target.js';

/** Throws if no plugin enforces an annotation in this module, because the action would be left unprotected. */
export function assertEnforced(
  { annotations, Controller, module }: Omit<Target, 'action'>,
  plugins: PluginStack,
): void {
  for (const { name, mustBeEnforced } of annotations) {
    if (!mustBeEnforced || plugins.enforces(name, module)) continue;
    const message = `${Controller.name} has @${name}(), which no plugin enforces in the module "${module}". Register or turn on its plugin, and see that no other has taken that one's name.`;
    throw new ForecourtError('ANNOTATION_UNENFORCED', message);
  }
}

/** Raises `guard` and `postGuard`. Returns whether the action may run. */
export function* raiseGuardEvents(exchange: Exchange, target: Target): Steps<boolean> {
  const refused = watchForRefusal(exchange, target);
  exchange.target = target;
  yield exchange.raise('guard', refused);
  if (!refused()) yield exchange.raise('postGuard', refused);
  return !refused();
}

/**
 * Asks the guards about an action, for a dispatcher of your own: `if (yield* runGuards(exchange, target)) …`.
 * Returns whether the action may run. Throws if it has an annotation that no plugin enforces.
 */
export function runGuards(exchange: Exchange, target: Target): Steps<boolean> {
  assertEnforced(target, exchange.services.app.plugins);
  return raiseGuardEvents(exchange, target);
}
