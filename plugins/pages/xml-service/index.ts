import * as z from 'zod';
import { definePlugin, ForecourtError, type Hooks, type Names, type PluginFactory } from '../../../kernel/index.js';
import type { Dispatcher } from '../../mvc/dispatcher/index.js';
import { option } from '../../kit/index.js';

export interface XmlServiceOptions {
  /** The whole application. */
  all?: boolean;
  modules?: string | readonly string[];
  /** Each as `controller`, or `module:controller`. */
  controllers?: string | readonly string[];
}

// It publishes every variable, so a misspelt option must not come to mean everything.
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

function unknown(what: string): ForecourtError {
  return new ForecourtError('PLUGIN_OPTIONS', `Correct xmlService: there is no ${what}.`);
}

function controllerKey(dispatcher: Dispatcher, spelt: string): string {
  const [controller = '', module = ''] = spelt.split(':').reverse();
  const found = dispatcher.canonicalise({ module, controller, action: '' });
  if (!dispatcher.hasController(found)) throw unknown(`controller "${spelt}"`);
  return `${found.module}:${found.controller}`;
}

/** Makes modules, controllers or the whole application answer in XML, with no change to them. */
export const xmlService: PluginFactory<XmlServiceOptions> = definePlugin({
  name: 'xmlService',
  requires: ['contextSwitch', 'dispatcher'],
  options,
  hooks({ responseContexts, dispatcher }, { all, modules, controllers }): Hooks {
    let lift: (() => void) | undefined;
    return {
      postBoot() {
        const stray = modules.find((module) => !dispatcher.hasModule(module));
        if (stray !== undefined) throw unknown(`module "${stray}"`);
        const chosen = new Set(modules.map((module) => module.toLowerCase()));
        for (const spelt of controllers) chosen.add(controllerKey(dispatcher, spelt));
        const covers = ({ module, controller }: Names): boolean =>
          all || chosen.has(module) || chosen.has(`${module}:${controller}`);
        lift = responseContexts.impose('xml', covers);
      },
      close: () => lift?.(),
    };
  },
});

export default xmlService;
