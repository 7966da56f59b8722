import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { ActionStack } from './action-stack.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** The actions to run after the current action, newest first. */
    readonly actionStack: ActionStack;
  }
}

/** Options of the `actionStack` plugin. */
export interface ActionStackOptions {
  /** Clears the request's routed and set params before each stacked action runs. */
  clearRequestParams?: boolean;
}

/** Runs the actions that were pushed on `exchange.actionStack`, after the current action. */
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
