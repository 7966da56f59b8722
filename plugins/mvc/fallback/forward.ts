import type { Exchange } from '../../../kernel/index.js';
import type { Target } from '../dispatcher/index.js';
import { watchForRefusal } from '../../kit/index.js';

/**
 * Asks the guards about the action under the borrower's name, and then forwards to the next module, where the
 * dispatcher asks them as usual. So borrowing lifts neither module's protection.
 */
export async function borrow(exchange: Exchange, lent: Target, next: string): Promise<void> {
  const { request, services } = exchange;
  const { names } = request;
  const own = services.dispatcher.hasController(names) ? services.dispatcher.resolve(names) : undefined;
  // The lender's annotations cannot open the borrower. But how an action may be called is settled at the first asking.
  const manner = lent.annotations.filter(({ name }) => ['allowCrossOrigin', 'ajax', 'methods'].includes(name));
  exchange.target = { ...lent, ...names, annotations: [...manner, ...(own?.annotations ?? [])] };

  const refused = watchForRefusal(exchange, names);
  await exchange.raise('guard', refused);
  if (!refused()) request.forward({ module: next });
}
