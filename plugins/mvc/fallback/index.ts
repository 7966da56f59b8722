import * as z from 'zod';
import { definePlugin, ForecourtError, type Hooks, type Names, type PluginFactory } from '../../../kernel/index.js';
import { actionPath, option, StackIndex } from '../../kit/index.js';
import { forwardToFallback } from './forward.js';
import { routeToCatchAll } from './catch-all.js';
import { ModuleChains } from './module-chains.js';

/** Options of the `fallback` plugin. */
export interface FallbackOptions {
  /** Each module's fallback, which serves the actions that the module lacks: `{ mobile: 'default' }`. */
  modules?: Readonly<Record<string, string>>;
  /** The action for a URL that names no controller, such as `/alice`, and the param that receives `alice`. */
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

/** Serves a module's missing actions from another module, and routes URLs such as `/alice` to a catch-all action. */
export const fallback: PluginFactory<FallbackOptions> = definePlugin({
  name: 'fallback',
  // Late, so that the requested module's own plugins run before the request is forwarded.
  stackIndex: StackIndex.fallback,
  requires: ['dispatcher'],
  options,
  hooks({ dispatcher }, { modules, catchAll }): Hooks {
    const chains = new ModuleChains(dispatcher, modules);
    return {
      postBoot() {
        chains.checkModules();
        const names = catchAll && dispatcher.canonicalise(catchAll);
        if (!names || chains.findAction(names) || chains.findFallback(names)) return;
        const message = `Correct fallback.catchAll: there is no action ${actionPath(names)}.`;
        throw new ForecourtError('PLUGIN_OPTIONS', message);
      },
      route: catchAll && ((exchange) => routeToCatchAll(exchange, chains, catchAll, catchAll.param)),
      routeShutdown(exchange) {
        const target = chains.findFallback(exchange.request.names);
        if (target) exchange.isDispatchable = () => dispatcher.isDispatchable(target);
      },
      preDispatch(exchange) {
        const { request } = exchange;
        const chain = chains.chainOf(request.module);
        if (!chain || !request.dispatched) return undefined;
        // The requested module's templates stay first in the search order as the request moves down the chain.
        if ('view' in exchange && !exchange.view.searchOrder.includes(request.module))
          exchange.view.searchOrder = chain;
        const target = chains.findFallback(request.names);
        return target && forwardToFallback(exchange, target, chain[1] ?? target.module);
      },
      guard({ request, target, isBranch }) {
        // The controller's `init` chose an action that the controller lacks. Dispatch again, to use the fallback.
        if (target?.exists === false && !isBranch && chains.findFallback(request.names)) request.dispatched = false;
      },
    };
  },
});

export default fallback;
