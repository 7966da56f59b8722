import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { Layout } from './layout.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** The request's choice of layout. */
    readonly layout: Layout;
  }
}

/** The options of the `layout` plugin. */
export interface LayoutOptions {
  /** The layout that requests start with. Without it, `layout` is used if it exists. */
  layout?: string;
}

/** Puts the layout around the page once the last action has run. */
export const layout: PluginFactory<LayoutOptions> = definePlugin({
  name: 'layout',
  stackIndex: StackIndex.layout,
  requires: ['view'],
  options: z.strictObject({ layout: option.text.optional() }),
  exchange: (options) => ({ layout: (exchange) => new Layout(exchange, options.layout) }),
  hooks: () => ({
    postDispatch(exchange) {
      const isLastPass = exchange.request.dispatched && exchange.outcome?.completed !== false;
      if (!isLastPass || !exchange.response.wantsPage) return undefined;
      // Plain text is not escaped, and has no place inside HTML.
      const isPlainText = String(exchange.response.getHeader('content-type')).startsWith('text/plain');
      return !isPlainText && exchange.layout.enabled ? exchange.layout.wrap() : undefined;
    },
  }),
});

export default layout;
export type { Layout };
