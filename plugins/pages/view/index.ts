import { asFunction } from 'awilix';
import type * as z from 'zod';
import { Registry } from '../../../helpers/registry.js';
import { ViewHelperBroker } from '../../../helpers/view/broker.js';
import { standardHelpers } from '../../../helpers/view/standard.js';
import { ViewHelper, type ViewHelperClass } from '../../../helpers/view/view-helper.js';
import { definePlugin, type Exchange, type PluginFactory, type Services } from '../../../kernel/index.js';
import type { Variables } from '../../../views/engine.js';
import { liquidEngine } from '../../../views/liquid/index.js';
import { ScriptPaths } from '../../../views/script-paths.js';
import type { View } from '../../../views/view.js';
import { Views } from '../../../views/views.js';
import { optional } from '../../kit/optional-services.js';
import { StackIndex } from '../../kit/stack-index.js';
import { logOf } from '../../kit/warnings.js';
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
  const defaultModule = optional(services, 'dispatcher')?.defaults.module ?? 'default';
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
export { type Attributes, element } from '../../../helpers/view/html.js';
export type { standardHelpers } from '../../../helpers/view/standard.js';
export type { RenderContext, ViewEngine } from '../../../views/engine.js';
export { Markup, toHtml } from '../../../views/markup.js';
export type { Templates } from '../../../views/script-paths.js';
export type { Template } from '../../../views/templates.js';
export type { OutputFilter, RenderObserver } from '../../../views/view.js';
export type { ViewModel } from '../../../views/views.js';
export { type View, ViewHelper, type ViewHelperClass, type ViewOptions, type Views };
