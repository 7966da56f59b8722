import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { ActionStack } from './action-stack.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    readonly actionStack: ActionStack;
  }
}

export interface ActionStackOptions {
  /** Drops the params that were set or routed each time that an entry is taken. */
  clearRequestParams?: boolean;
}

/** Runs further actions after the current one. */
export const actionStack: PluginFactory<ActionStackOptions> = definePlugin({
  name: 'actionStack',
  stackIndex: StackIndex.actionStack,
  options: z.strictObject({ clearRequestParams: option.flag.default(false) }),
  exchange: ({ clearRequestParams }) => ({
    actionStack: ({ request }) => new ActionStack(request, clearRequestParams),
  }),
  hooks: () => ({
    postDispatch(exchange) {
      const { request } = exchange;
      const next = request.dispatched && exchange.peek('actionStack')?.pop();
      if (!next) return;
      if (exchange.actionStack.clearRequestParams) request.clearParams();
      request.forward(next);
    },
  }),
});

export default actionStack;
export type { ActionStack };
