import { asValue } from 'awilix';
import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { type Inflector, type RendererSettings, defaultScriptPath, ViewRenderer } from './view-renderer.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The `viewRenderer` plugin's options, with their defaults filled in. */
    viewRendererSettings: Readonly<RendererSettings>;
  }
  interface Helpers {
    /** Controls the automatic rendering of the action's view script. */
    viewRenderer: ViewRenderer;
  }
}

export type ViewRendererOptions = Partial<RendererSettings>;

const pattern = (...parts: string[]): z.ZodString =>
  option.text.refine(
    (text) => (text.match(/(?<=:)[a-zA-Z]+/g) ?? []).every((part) => parts.includes(part)),
    `expected only :${parts.join(', :')}`,
  );
const scriptPattern = pattern('module', 'controller', 'action', 'suffix');

const options = z.strictObject({
  neverRender: option.flag.default(false),
  suffix: option.text.optional(),
  basePath: pattern('moduleDir', 'module').default(':moduleDir/views'),
  scriptPath: scriptPattern.default(defaultScriptPath),
  scriptPathNoController: scriptPattern.default(':action.:suffix'),
  inflector: option.callback<Inflector>().optional(),
});

/** Renders `controller/action` after each action. */
export const viewRenderer: PluginFactory<ViewRendererOptions> = definePlugin({
  name: 'viewRenderer',
  // Helpers run last registered first, so being set up early puts the renderer after the application's own.
  stackIndex: StackIndex.viewRenderer,
  requires: ['view', 'actionHelpers'],
  options,
  services: (settings) => ({ viewRendererSettings: asValue(settings) }),
  setup: ({ actionHelpers }) => actionHelpers.add('viewRenderer', ViewRenderer),
  hooks: () => ({
    close: ({ actionHelpers }) => actionHelpers.remove('viewRenderer'),
  }),
});

export default viewRenderer;
export type { Inflector, ViewRenderer };
export { scriptFile } from './view-renderer.js';
