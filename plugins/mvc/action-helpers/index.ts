import { asFunction } from 'awilix';
import * as z from 'zod';
import {
  type Callable,
  Download,
  EventStream,
  HelperBroker,
  HelperRegistry,
  JsonHelper,
  Redirector,
  Validate,
} from '../../../helpers/index.js';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { StackIndex } from '../../kit/index.js';

/** Helpers whose names an application may be using for its own. Inherited, so that it can declare them too. */
interface ReplaceableHelpers {
  eventStream: Callable<EventStream>;
}

declare module '../../../kernel/index.js' {
  interface Services {
    actionHelpers: HelperRegistry;
  }
  interface Helpers extends ReplaceableHelpers {
    redirector: Callable<Redirector>;
    json: Callable<JsonHelper>;
    download: Callable<Download>;
    validate: Callable<Validate>;
  }
}

function withBuiltIns(): HelperRegistry {
  const registry = new HelperRegistry();
  registry.add('redirector', Redirector);
  registry.add('json', JsonHelper);
  registry.add('download', Download);
  registry.add('validate', Validate);
  return registry;
}

/** Gives controllers and plugins the action helpers, and runs the helpers' hooks around each controller. */
export const actionHelpers: PluginFactory<Record<string, never>> = definePlugin({
  name: 'actionHelpers',
  stackIndex: StackIndex.actionHelpers,
  options: z.strictObject({}),
  services: { actionHelpers: asFunction(withBuiltIns).singleton() },
  exchange: {
    helperBroker: (exchange) => new HelperBroker(exchange.services.actionHelpers, exchange),
    helpers: ({ helperBroker }) => helperBroker.expose(),
  },
  hooks: () => ({
    // Late, so that an application's own helper of this name wins, even one from a module.
    postBoot({ actionHelpers }) {
      if (!actionHelpers.has('eventStream')) actionHelpers.add('eventStream', EventStream);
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
