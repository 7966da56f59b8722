import { asFunction } from 'awilix';
import * as z from 'zod';
import { definePlugin, type PluginFactory, type Services } from '../../kernel/index.js';
import { LiquidEngine } from '../../views/liquid.js';
import { View } from '../../views/view.js';
import { Views } from '../../views/views.js';
import { flag } from '../option-types.js';
import { StackIndex } from '../stack-index.js';

declare module '../../kernel/index.js' {
  interface Services {
    views: Views;
  }
  interface Exchange {
    readonly view: View;
  }
}

export interface ViewOptions {
  /** Reads templates again on every use. On in the `development` environment. */
  reload?: boolean;
}

/** Finds and renders templates, and gives each request a view to hold its variables. */
export const view: PluginFactory<ViewOptions> = definePlugin({
  name: 'view',
  stackIndex: StackIndex.view,
  options: z.strictObject({ reload: flag.optional() }),
  services: ({ reload }) => ({
    views: asFunction(
      ({ env }: Services) => new Views(new LiquidEngine(), { reload: reload ?? env === 'development' }),
    ).singleton(),
  }),
  exchange: { view: (exchange) => new View(exchange.services.views, exchange) },
  hooks: () => ({ send: (exchange) => exchange.peek('view')?.settle() }),
});

export default view;
export { Markup } from '../../views/markup.js';
export type { Templates } from '../../views/views.js';
export type { View, Views };
