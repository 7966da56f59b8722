import { join, resolve } from 'node:path';
import { createKernel, environmentOf, ForecourtError } from '../../../kernel/index.js';
import { dashedName } from '../../kit/index.js';
import { dispatcher as dispatcherPlugin } from '../../mvc/dispatcher/index.js';
import { emptyNode } from '../config/application.js';
import type { Config } from '../config/index.js';
import { type Node, nodeAt, toPlain } from '../config/tree.js';
import { ApplicationFolders } from './application-folders.js';
import { ClassFinder, classesIn } from './classes.js';
import { loadControllers } from './controllers.js';
import type { AppOptions } from './index.js';
import { findModuleFolders } from './module-folders.js';
import { toFolder } from './modules.js';
import { findPluginFiles } from './own-plugins.js';
import { Resources } from './resources.js';
import { loadSettings } from './settings.js';
import { translateZf1 } from './zf1.js';

/** A controller in an application's folder. Its names are spelt as in URLs, with the default delimiters. */
export interface ControllerInfo {
  /** Its name, such as `office_night-shift`. */
  readonly name: string;
  /** The absolute path of its file. */
  readonly file: string;
  /** The actions that have a method. */
  readonly actions: readonly string[];
  /** Whether its own `actionMissing` handles every other action. */
  readonly hasActionMissing: boolean;
}

/** An application's config and folders, as `readApplication` finds them. */
export interface ApplicationInfo {
  /** The absolute path of the application's folder, if it has one. */
  readonly root: string | undefined;
  /** The environment whose config was read. */
  readonly env: string;
  /** The merged config, secrets included. */
  readonly config: Config;
  /** Where controllers, view scripts, helpers and plugins belong. Absent without a `root`. */
  readonly folders: ApplicationFolders | undefined;
  /** Returns the setting under a key such as `resources.db.adapter`, ignoring case, and whether the `config` option set it. */
  setting(key: string): { value: unknown; isFromCode: boolean } | undefined;
  /** Returns where the config sets a key, as `file:line` if the format has lines. */
  locate(key: string): string | undefined;
  /** Finds what supplies PHP plugin classes. Maps each class to a file in a `plugins` folder, or to the name of a plugin given in code. */
  suppliersOf(classes: readonly string[]): Map<string, string>;
  /** Whether the config turns on a plugin that is off by default. */
  turnsOn(plugin: string): boolean;
  /** Imports the controllers of each module's folder. */
  loadControllers(): Promise<{ module: string; folder: string; controllers: ControllerInfo[] }[]>;
}

/** What to do about faults in the config. */
export interface ReadHandlers {
  /** Gets each warning about the config. They are ignored by default. */
  warn?(this: void, message: string): void;
  /** Gets the error if the config cannot be read, which then counts as empty. By default the error is thrown. */
  onError?(this: void, error: ForecourtError): void;
}

const ignore = (): void => {};

/**
 * Reads an application's config and folders without booting it, for a tool. It takes the options of `createApp`.
 *
 * @example
 * const application = await readApplication({ root: 'application' });
 * console.log(application.setting('resources.db.adapter')?.value, application.folders?.main.controllers);
 */
export async function readApplication(
  options: AppOptions,
  { warn = ignore, onError }: ReadHandlers = {},
): Promise<ApplicationInfo> {
  const root = options.root === undefined ? undefined : resolve(toFolder(options.root));
  const env = environmentOf(options);
  const recover = (error: unknown): Node => {
    if (!onError || !(error instanceof ForecourtError)) throw error;
    onError(error);
    return emptyNode();
  };
  const tree = await loadSettings(root, env, options, warn).then((settings) => settings.tree, recover);
  return {
    root,
    env,
    config: toPlain(tree) as Config,
    get folders() {
      return root === undefined ? undefined : new ApplicationFolders(root, tree);
    },
    setting(key) {
      const node = nodeAt(tree, key.split('.'));
      return node && { value: toPlain(node), isFromCode: node.where() === 'the config option' };
    },
    locate: (key) => nodeAt(tree, key.split('.'))?.where(),
    suppliersOf(classes) {
      const front = translateZf1(tree, new Resources(tree), root ?? '.', ignore);
      const files = findPluginFiles(
        findModuleFolders(root, front.moduleDirectories, front.controllerDirectories),
        root,
      );
      const given = (options.plugins ?? []).map(({ name }) => ({ names: [name], label: name }));
      const finder = new ClassFinder([...given, ...files], []);
      // As in the boot, the classes that the config lists choose first.
      for (const name of classesIn(tree)) finder.sourceOf(name);
      const suppliers = new Map<string, string>();
      for (const name of classes) {
        const source = finder.sourceOf(name);
        if (source) suppliers.set(name, source.label);
      }
      return suppliers;
    },
    turnsOn: (plugin) => new Resources(tree).turnsOn(plugin),
    async loadControllers() {
      let folders: ReturnType<typeof controllerFolders>;
      try {
        folders = controllerFolders(root, tree);
      } catch (error) {
        folders = controllerFolders(root, recover(error));
      }
      const loaded = [];
      for (const it of folders) loaded.push({ ...it, controllers: await controllersIn(it.folder) });
      return loaded;
    },
  };
}

function controllerFolders(root: string | undefined, tree: Node): { module: string; folder: string }[] {
  const resources = new Resources(tree);
  const front = translateZf1(tree, resources, root ?? '.', ignore);
  const name = resources.of('dispatcher').get('controllerDirectoryName')?.value;
  return findModuleFolders(root, front.moduleDirectories, front.controllerDirectories).map((it) => ({
    module: it.name ?? 'default',
    folder: it.controllerDirectory ?? join(it.directory, typeof name === 'string' ? name : 'controllers'),
  }));
}

async function controllersIn(folder: string): Promise<ControllerInfo[]> {
  const files = await loadControllers(folder);
  // A temporary dispatcher decides which methods are actions.
  const kernel = await createKernel({ plugins: [dispatcherPlugin()] });
  const { dispatcher } = kernel.services;
  await kernel.close();
  return files.flatMap(({ Class, identifiers, path: file }) => {
    if (!Class) return [];
    const name = identifiers.map(dashedName).join('_');
    dispatcher.addController(identifiers, Class);
    const actions = dispatcher.controllers.find((it) => it.controller === name)?.actions ?? [];
    const missing = dispatcher.resolve({ module: 'default', controller: name, action: '' });
    return { name, file, actions, hasActionMissing: missing?.exists === true };
  });
}
