import type { Exchange } from '../../../kernel/index.js';
import type { Target } from '../dispatcher/index.js';
import { watchForRefusal } from '../../kit/index.js';

/**
 * Runs the guards for a fallback action under the requested module's name, and then forwards to the next module, where
 * the dispatcher runs the guards again. So the action needs the approval of both modules.
 */
export async function forwardToFallback(exchange: Exchange, fallback: Target, nextModule: string): Promise<void> {
  const { request, services } = exchange;
  const { names } = request;
  const ownTarget = services.dispatcher.hasController(names) ? services.dispatcher.resolve(names) : undefined;
  // The fallback's access annotations must not open the requested module. Those about how an action may be called are
  // kept, because these guards would otherwise reject a request that the action accepts.
  const callRules = fallback.annotations.filter(({ name }) => ['allowCrossOrigin', 'ajax', 'methods'].includes(name));
  exchange.target = { ...fallback, ...names, annotations: [...callRules, ...(ownTarget?.annotations ?? [])] };

  const isRefused = watchForRefusal(exchange, names);
  await exchange.raise('guard', isRefused);
  if (!isRefused()) request.forward({ module: nextModule });
}
