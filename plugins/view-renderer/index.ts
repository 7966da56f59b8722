import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../kernel/index.js';
import { StackIndex } from '../stack-index.js';
import { ViewRenderer } from './view-renderer.js';

declare module '../../kernel/index.js' {
  interface Helpers {
    viewRenderer: ViewRenderer;
  }
}

/** Renders `controller/action` after each action. */
export const viewRenderer: PluginFactory<Record<string, never>> = definePlugin({
  name: 'viewRenderer',
  // Helpers run last registered first, so booting early puts the renderer after the application's own.
  stackIndex: StackIndex.viewRenderer,
  requires: ['view', 'actionHelpers'],
  options: z.strictObject({}),
  hooks: () => ({
    boot: ({ actionHelpers }) => actionHelpers.add('viewRenderer', ViewRenderer),
    close: ({ actionHelpers }) => actionHelpers.remove('viewRenderer'),
  }),
});

export default viewRenderer;
export type { ViewRenderer };
