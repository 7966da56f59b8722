import type { Exchange } from '../../../../kernel/index.js';
import { actionPath, optionalService } from '../../../kit/index.js';
import type { Mask } from '../mask.js';
import { firstSegmentOf, lookUpAction, suggestPath } from '../suggestions.js';

/** Returns the variables of partials/not-found.liquid: what a 404 looked for, and what may have been meant. */
export function notFoundVariables(exchange: Exchange, mask: Mask): object {
  const dispatcher = optionalService(exchange.services, 'dispatcher');
  const names = exchange.peek('error')?.request ?? exchange.request.names;
  const lookup = dispatcher && names.controller ? lookUpAction(dispatcher, names) : undefined;
  const firstSegments = optionalService(exchange.services, 'router')?.routes.flatMap(firstSegmentOf) ?? [];
  return {
    route: exchange.peek('route')?.name,
    suggestion: {
      path: suggestPath(exchange, lookup, [...firstSegments, ...(dispatcher?.modules ?? [])]),
      action: lookup?.suggestion && actionPath(lookup.suggestion),
    },
    lookup: lookup && {
      ...lookup,
      module: mask(names.module),
      controller: mask(names.controller),
      action: mask(names.action),
      file: mask(lookup.file),
      method: mask(lookup.method),
    },
  };
}
