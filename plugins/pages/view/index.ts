import { asFunction } from 'awilix';
import type * as z from 'zod';
import {
  Registry,
  standardHelpers,
  ViewHelper,
  ViewHelperBroker,
  type ViewHelperClass,
} from '../../../helpers/index.js';
import { definePlugin, type Exchange, type PluginFactory, type Services } from '../../../kernel/index.js';
import { liquidEngine, ScriptPaths, type Variables, type View, Views } from '../../../views/index.js';
import { logOf, optionalService, StackIndex } from '../../kit/index.js';
import { type ViewOptions, viewOptions } from './options.js';

declare module '../../../kernel/index.js' {
  interface Services {
    views: Views;
    viewHelpers: Registry<ViewHelperClass>;
  }
  interface Exchange {
    readonly view: View;
  }
}

function createViewHelpers(): Registry<ViewHelperClass> {
  const registry = new Registry<ViewHelperClass>(ViewHelper);
  for (const [name, Helper] of Object.entries(standardHelpers)) registry.add(name, Helper);
  return registry;
}

function createViews(services: Services, options: z.output<typeof viewOptions>): Views {
  const { env, viewHelpers } = services;
  const isDevelopment = env === 'development';
  const warn = isDevelopment ? (message: string) => logOf(services).warn(message) : undefined;
  const { reload = isDevelopment, engine = liquidEngine({ ...options, reload }, warn), doctype, serverUrl } = options;
  const defaultModule = optionalService(services, 'dispatcher')?.defaults.module ?? 'default';
  return new Views({
    engine,
    paths: new ScriptPaths({ defaultModule, suffix: engine.suffix, reload }, options.templateMap, viewHelpers),
    globals: Object.assign(Object.create(null) as Variables, options.globals),
    defaultModule,
    doctype,
    serverUrl,
    isDevelopment,
    helpersFor: (view) => new ViewHelperBroker(viewHelpers, view, services),
  });
}

async function filterPage({ view, response }: Exchange): Promise<void> {
  await view.settle();
  const page = await view.filter(response.body as string);
  response.clearBody();
  response.write(page);
}

/** Finds and renders templates, and gives each request a view to hold its variables and helpers. */
export const view: PluginFactory<ViewOptions> = definePlugin({
  name: 'view',
  stackIndex: StackIndex.view,
  options: viewOptions,
  services: (options) => ({
    viewHelpers: asFunction(createViewHelpers).singleton(),
    views: asFunction((services: Services) => createViews(services, options)).singleton(),
  }),
  exchange: { view: (exchange) => exchange.services.views.viewFor(exchange) },
  hooks: () => ({
    dispatchLoopShutdown: (exchange) =>
      exchange.peek('view')?.filters.length && exchange.response.wantsPage ? filterPage(exchange) : undefined,
    // After an escape there will be no page, and a rendering that hangs may be the very cause.
    send: (exchange) => (exchange.escaped ? undefined : exchange.peek('view')?.settleNow()),
  }),
});

export default view;
export { type Attributes, element, type standardHelpers } from '../../../helpers/index.js';
export {
  Markup,
  type OutputFilter,
  type RenderContext,
  type RenderObserver,
  type Template,
  type Templates,
  toHtml,
  type ViewEngine,
  type ViewModel,
} from '../../../views/index.js';
export { type View, ViewHelper, type ViewHelperClass, type ViewOptions, type Views };
