import { asFunction } from 'awilix';
import * as z from 'zod';
import { type Callable, HelperBroker, HelperRegistry, standardActionHelpers } from '../../../helpers/index.js';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { StackIndex } from '../../kit/index.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The action helper classes, by name. */
    actionHelpers: HelperRegistry;
  }
}

const { eventStream, ...earlyHelpers } = standardActionHelpers;

function createRegistry(): HelperRegistry {
  const registry = new HelperRegistry();
  for (const [name, Helper] of Object.entries(earlyHelpers)) registry.add(name, Helper);
  return registry;
}

/** Gives controllers and plugins the action helpers, and runs the helpers' hooks around each controller. */
export const actionHelpers: PluginFactory<Record<string, never>> = definePlugin({
  name: 'actionHelpers',
  stackIndex: StackIndex.actionHelpers,
  options: z.strictObject({}),
  services: { actionHelpers: asFunction(createRegistry).singleton() },
  exchange: {
    helperBroker: (exchange) => new HelperBroker(exchange.services.actionHelpers, exchange),
    helpers: ({ helperBroker }) => helperBroker.createProxy(),
  },
  hooks: () => ({
    // Late, so that an application's own helper of this name wins, even one from a module.
    postBoot({ actionHelpers }) {
      if (!actionHelpers.has('eventStream')) actionHelpers.add('eventStream', eventStream);
    },
  }),
});

export default actionHelpers;
export {
  ActionHelper,
  type ActionHelperClass,
  type EventStreamOptions,
  type EventStreamSource,
  type FieldErrors,
  type ServerEvent,
  type Validated,
  ValidationError,
} from '../../../helpers/index.js';
export type { Callable, HelperRegistry };
