import * as z from 'zod';
import { definePlugin, ForecourtError, type Hooks, type Names, type PluginFactory } from '../../../kernel/index.js';
import type { Dispatcher } from '../../mvc/dispatcher/index.js';
import { option } from '../../kit/index.js';

/** Options of the `xmlService` plugin. At least one is required. */
export interface XmlServiceOptions {
  /** Makes every action of the application respond with XML. */
  all?: boolean;
  /** The modules whose actions respond with XML. */
  modules?: string | readonly string[];
  /** The controllers whose actions respond with XML, each as `controller` or `module:controller`. */
  controllers?: string | readonly string[];
}

// The plugin publishes every view variable, so empty or misspelt options must not select the whole application.
const options = z
  .strictObject({
    all: option.flag.default(false),
    modules: option.list.default([]),
    controllers: option.list.default([]),
  })
  .refine(({ all, modules, controllers }) => all || modules.length + controllers.length > 0, {
    path: ['modules'],
    error: 'name modules or controllers, or turn "all" on',
  });

function notFoundError(what: string): ForecourtError {
  return new ForecourtError('PLUGIN_OPTIONS', `Correct xmlService: there is no ${what}.`);
}

function controllerKey(dispatcher: Dispatcher, name: string): string {
  const [controller = '', module = ''] = name.split(':').reverse();
  const found = dispatcher.canonicalise({ module, controller, action: '' });
  if (!dispatcher.hasController(found)) throw notFoundError(`controller "${name}"`);
  return `${found.module}:${found.controller}`;
}

/** Makes modules, controllers or the whole application respond with XML, with no change to their code. */
export const xmlService: PluginFactory<XmlServiceOptions> = definePlugin({
  name: 'xmlService',
  requires: ['contextSwitch', 'dispatcher'],
  options,
  hooks({ responseContexts, dispatcher }, { all, modules, controllers }): Hooks {
    let removeRule: (() => void) | undefined;
    return {
      postBoot() {
        const unknownModule = modules.find((module) => !dispatcher.hasModule(module));
        if (unknownModule !== undefined) throw notFoundError(`module "${unknownModule}"`);
        const chosen = new Set(modules.map((module) => module.toLowerCase()));
        for (const name of controllers) chosen.add(controllerKey(dispatcher, name));
        const covers = ({ module, controller }: Names): boolean =>
          all || chosen.has(module) || chosen.has(`${module}:${controller}`);
        removeRule = responseContexts.impose('xml', covers);
      },
      close: () => removeRule?.(),
    };
  },
});

export default xmlService;
