import { asFunction } from 'awilix';
import type * as z from 'zod';
import { createViews, Registry, standardHelpers, ViewHelper, type ViewHelperClass } from '../../../helpers/index.js';
import { definePlugin, type Exchange, type PluginFactory, type Services } from '../../../kernel/index.js';
import type { View, Views } from '../../../views/index.js';
import { logOf, optionalService, StackIndex } from '../../kit/index.js';
import { type ViewOptions, viewOptions } from './options.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Holds the application's templates, and renders with no request. */
    views: Views;
    /** The view helper classes, by name. */
    viewHelpers: Registry<ViewHelperClass>;
  }
  interface Exchange {
    /** The request's view, with its variables and helpers. */
    readonly view: View;
  }
}

function createViewHelpers(): Registry<ViewHelperClass> {
  const registry = new Registry<ViewHelperClass>(ViewHelper);
  for (const [name, Helper] of Object.entries(standardHelpers)) registry.add(name, Helper);
  return registry;
}

function viewsFor(services: Services, options: z.output<typeof viewOptions>): Views {
  const isDevelopment = services.env === 'development';
  return createViews(services, {
    ...options,
    helpers: services.viewHelpers,
    defaultModule: optionalService(services, 'dispatcher')?.defaults.module ?? 'default',
    reload: options.reload ?? isDevelopment,
    warn: isDevelopment ? (message) => logOf(services).warn(message) : undefined,
    log: (message) => logOf(services).warn(message),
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
    views: asFunction((services: Services) => viewsFor(services, options)).singleton(),
  }),
  exchange: { view: (exchange) => exchange.services.views.viewFor(exchange) },
  hooks: () => ({
    dispatchLoopShutdown: (exchange) =>
      exchange.peek('view')?.filters.length && exchange.response.wantsPage ? filterPage(exchange) : undefined,
    // After an uncaught error there is no page to wait for, and a rendering that hangs may be the cause.
    send: (exchange) => (exchange.escaped ? undefined : exchange.peek('view')?.settleMaybeAsync()),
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
