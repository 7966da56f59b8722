import { resolve } from 'node:path';
import { asFunction } from 'awilix';
import {
  type App,
  createKernel,
  ForecourtError,
  type KernelOptions,
  type Plugin,
  type Services,
  suggest,
} from '../../kernel/index.js';
import { isFolder } from '../../views/templates.js';
import { StackIndex } from '../stack-index.js';
import { standardPlugins } from '../standard.js';
import { addDefaultPage } from './default-page.js';
import { type ModuleParts, Modules, toFolder } from './modules.js';
import { loadPluginFiles } from './plugin-files.js';
import { applyResources, type Config, merge } from './resources.js';

declare module '../../kernel/index.js' {
  interface Services {
    modules: Modules;
  }
}

export interface AppOptions extends KernelOptions, Omit<ModuleParts, 'directory'> {
  /** The application's folder. */
  root?: string | URL;
  config?: Config;
  /** They join the standard stack. One with the name of a standard plugin replaces it. */
  plugins?: readonly Plugin[];
  /** Modules besides those in the `modules` folder. */
  modules?: Readonly<Record<string, ModuleParts>>;
}

const optionNames =
  'root env config services plugins modules controllers helpers viewHelpers views layouts maxPasses'.split(' ');

function bootstrap(application: ModuleParts, modules: Readonly<Record<string, ModuleParts>>): Plugin {
  return {
    name: 'bootstrap',
    stackIndex: StackIndex.bootstrap,
    services: { modules: asFunction((services: Services) => new Modules(services)).singleton() },
    hooks: () => ({ boot: (services) => services.modules.addApplication(application, modules) }),
  };
}

/** The standard stack, in which the application's plugins replace their namesakes, and then the rest of those. */
function joinStandard(own: readonly Plugin[]): Plugin[] {
  const stray = own.findIndex((plugin) => typeof plugin !== 'object' || !plugin);
  if (stray >= 0) {
    const message = `plugins[${stray}] is not a plugin. Call the function that definePlugin returns, as in audit().`;
    throw new ForecourtError('PLUGIN_INVALID', message);
  }
  const stack = standardPlugins().map((standard) => own.find(({ name }) => name === standard.name) ?? standard);
  return [...stack, ...own.filter((plugin) => !stack.includes(plugin))];
}

/** Which option of which plugin names a folder, and where that is by convention, seen from the application's. */
const conventionalFolders = new Map([
  ['staticFiles', { option: 'root', path: '../public' }],
  ['locale', { option: 'directory', path: 'languages' }],
]);

function withConventionalFolder(plugin: Plugin, root: string | undefined): Plugin {
  const convention = conventionalFolders.get(plugin.name);
  // An application's own plugin of that name has options of its own.
  const isStandard = standardPlugins().some(({ options }) => options === plugin.options);
  const folder = root !== undefined && convention && isStandard && resolve(root, convention.path);
  return folder && isFolder(folder)
    ? { ...plugin, given: merge({ [convention.option]: folder }, plugin.given) }
    : plugin;
}

/** Names that lead nowhere. They may be of something optional, so they do not stop the boot. */
function* strayNames(app: App, plugins: readonly Plugin[], config: Config): Generator<string> {
  const { resources = {} } = config;
  const names = plugins.map(({ name }) => name);
  for (const name of names.filter((it) => Object.hasOwn(config, it))) {
    yield `config.${name} does not reach the plugin of that name. Move it to config.resources.${name}.`;
  }
  for (const name of Object.keys(resources).filter((it) => !names.includes(it))) {
    yield `resources.${name} is for no plugin, and was ignored. ${suggest(name, names)}`;
  }
  if (!app.container.hasRegistration('dispatcher')) return;
  const { dispatcher } = app.services;
  for (const { name, modules = [] } of app.plugins.list()) {
    for (const module of modules.filter((it) => !dispatcher.hasModule(it))) {
      yield `"${name}" runs for the module "${module}", which does not exist. ${suggest(module, dispatcher.modules)}`;
    }
  }
}

/**
 * Boots an application on the standard stack.
 *
 * @example
 * const app = await createApp({ root: new URL('./application', import.meta.url) });
 * await app.listen({ port: 3000, host: '127.0.0.1' });
 */
export async function createApp(options: AppOptions = {}): Promise<App> {
  const stray = Object.keys(options).find((name) => !optionNames.includes(name));
  if (stray)
    throw new ForecourtError('CONFIG_INVALID', `createApp has no option "${stray}". ${suggest(stray, optionNames)}`);
  const { config = {}, modules = {}, controllers, helpers, viewHelpers, views, layouts } = options;
  const root = options.root === undefined ? undefined : resolve(toFolder(options.root));

  const own = [...(options.plugins ?? []), ...(root === undefined ? [] : await loadPluginFiles(root))];
  const plugins = joinStandard(own).map((plugin) => withConventionalFolder(plugin, root));
  const application = bootstrap({ directory: root, controllers, helpers, viewHelpers, views, layouts }, modules);
  const app = await createKernel({ ...options, plugins: [application, ...applyResources(plugins, config)] });

  // After every boot hook, as a plugin may bring the error controller.
  addDefaultPage(app.services);
  const log = app.container.hasRegistration('log') ? app.services.log : console;
  for (const warning of strayNames(app, plugins, config)) log.warn(warning);
  return app;
}

export type { Config, ModuleParts, Modules };
