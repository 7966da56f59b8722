import * as z from 'zod';
import { definePlugin, ForecourtError, type Hooks, type Names, type PluginFactory } from '../../../kernel/index.js';
import { actionPath, option, StackIndex } from '../../kit/index.js';
import { borrow } from './forward.js';
import { catchSegment } from './catch-all.js';
import { Lenders } from './module-chains.js';

export interface FallbackOptions {
  /** By module, the one that serves what it lacks. */
  modules?: Readonly<Record<string, string>>;
  /** The action for a URL such as `/alice`, and the param that gets the segment. */
  catchAll?: Partial<Names> & { param: string };
}

const options = z.strictObject({
  modules: z.record(option.text, option.text).default({}),
  catchAll: z
    .strictObject({
      module: option.text.default(''),
      controller: option.text.default(''),
      action: option.text.default(''),
      param: option.text.refine((it) => !['module', 'controller', 'action'].includes(it), 'that name is taken'),
    })
    .optional(),
});

/** Serves what a module lacks from another, and gives URLs that name no controller to an action. */
export const fallback: PluginFactory<FallbackOptions> = definePlugin({
  name: 'fallback',
  // Late, so that the borrower's own plugins have had their say before the request leaves it.
  stackIndex: StackIndex.fallback,
  requires: ['dispatcher'],
  options,
  hooks({ dispatcher }, { modules, catchAll }): Hooks {
    const lenders = new Lenders(dispatcher, modules);
    return {
      postBoot() {
        lenders.checkModules();
        const names = catchAll && dispatcher.canonicalise(catchAll);
        if (!names || lenders.own(names) || lenders.lent(names)) return;
        const message = `Correct fallback.catchAll: there is no action ${actionPath(names)}.`;
        throw new ForecourtError('PLUGIN_OPTIONS', message);
      },
      route: catchAll && ((exchange) => catchSegment(exchange, lenders, catchAll, catchAll.param)),
      routeShutdown(exchange) {
        const lent = lenders.lent(exchange.request.names);
        if (lent) exchange.isDispatchable = () => dispatcher.isDispatchable(lent);
      },
      preDispatch(exchange) {
        const { request } = exchange;
        const chain = lenders.chainOf(request.module);
        if (!chain || !request.dispatched) return undefined;
        // The first borrower keeps its place as the request moves down the chain.
        if ('view' in exchange && !exchange.view.searchOrder.includes(request.module))
          exchange.view.searchOrder = chain;
        const lent = lenders.lent(request.names);
        return lent && borrow(exchange, lent, chain[1] ?? lent.module);
      },
      guard({ request, target, isBranch }) {
        // A controller's `init` has chosen an action that it lacks. Another pass borrows it.
        if (target?.exists === false && !isBranch && lenders.lent(request.names)) request.dispatched = false;
      },
    };
  },
});

export default fallback;
