import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ActionHelperClass } from '../../helpers/action/action-helper.js';
import { ForecourtError, type Services } from '../../kernel/index.js';
import type { Templates } from '../../views/views.js';
import type { ControllerClass } from '../dispatcher/controller.js';
import { type ControllerFile, checkControllerFiles, loadControllers } from './controllers.js';
import { foldersIn, isFolder, load, sourcesIn } from './files.js';

/** A module's parts. Those given in code win over those in its folder. */
export interface ModuleParts {
  /** A folder in the shape of an application's. */
  directory?: string | URL;
  /** By their names in URLs. */
  controllers?: Readonly<Record<string, ControllerClass>>;
  helpers?: Readonly<Record<string, ActionHelperClass>>;
  /** View scripts, by names such as `wishes/show`. */
  views?: Readonly<Record<string, string>>;
  layouts?: Readonly<Record<string, string>>;
}

export function toFolder(location: string | URL): string {
  const folder = location instanceof URL || location.startsWith('file:') ? fileURLToPath(location) : location;
  if (isFolder(folder)) return folder;
  throw new ForecourtError('FOLDER_MISSING', `There is no folder ${folder}. Create it, or correct the path.`);
}

/** The modules in an application's `modules` folder. */
export function moduleFolders(root: string): [name: string, folder: string][] {
  return foldersIn(join(root, 'modules')).map((name) => [name.toLowerCase(), join(root, 'modules', name)]);
}

/** The `modules` service. It hands each part of a module to the plugin that owns it, if that one is registered. */
export class Modules {
  readonly #services: Services;
  readonly #controllerFiles: ControllerFile[] = [];

  /** @internal */
  constructor(services: Services) {
    this.#services = services;
  }

  async add(name: string, parts: ModuleParts): Promise<void> {
    await this.#add(name.toLowerCase(), parts, false);
    checkControllerFiles(this.#controllerFiles);
  }

  /** @internal */
  async addApplication(application: ModuleParts, inCode: Readonly<Record<string, ModuleParts>>): Promise<void> {
    const inFolders = application.directory === undefined ? [] : moduleFolders(toFolder(application.directory));
    const defaultModule = this.#optional('dispatcher')?.defaults.module ?? 'default';
    // The application's own folder is the default module, unless a module's folder has taken that name.
    const taken = inFolders.some(([name]) => name === defaultModule);
    await this.#add(taken ? 'default' : defaultModule, application, true);
    for (const [name, directory] of inFolders) await this.#add(name, { directory }, false);
    for (const [name, parts] of Object.entries(inCode)) await this.#add(name.toLowerCase(), parts, false);
    checkControllerFiles(this.#controllerFiles);
  }

  /** The helpers, layouts and partials of the application itself serve every module. */
  async #add(module: string, parts: ModuleParts, isApplication: boolean): Promise<void> {
    const directory = parts.directory === undefined ? undefined : toFolder(parts.directory);
    const controllerFolder = this.#optional('dispatcher')?.settings.controllerDirectoryName ?? 'controllers';
    const within = (...path: string[]): string[] => (directory === undefined ? [] : [join(directory, ...path)]);
    const owner = isApplication ? undefined : module;

    await this.#addControllers(module, within(controllerFolder), parts);
    await this.#addHelpers(owner, within(controllerFolder, 'helpers'), parts);

    const views = this.#optional('views');
    const sources = (folder: string, inCode?: Templates): Templates[] => [
      ...within(folder, 'scripts'),
      ...(inCode ? [inCode] : []),
    ];
    for (const scripts of sources('views', parts.views)) {
      views?.addScripts(scripts, { module });
      if (isApplication) views?.addPartials(scripts);
    }
    for (const layouts of sources('layouts', parts.layouts)) views?.addLayouts(layouts, { module: owner });
  }

  async #addControllers(module: string, folders: string[], { controllers = {} }: ModuleParts): Promise<void> {
    const dispatcher = this.#optional('dispatcher');
    if (!dispatcher) return;
    dispatcher.addModule(module);
    for (const file of (await Promise.all(folders.map(loadControllers))).flat()) {
      this.#controllerFiles.push(file);
      if (file.Class) dispatcher.addController(file.identifiers, file.Class, { module });
    }
    for (const [name, Class] of Object.entries(controllers)) dispatcher.addController(name, Class, { module });
  }

  async #addHelpers(module: string | undefined, folders: string[], { helpers = {} }: ModuleParts): Promise<void> {
    const registry = this.#optional('actionHelpers');
    if (!registry) return;
    for (const source of folders.flatMap(sourcesIn)) {
      const Helper = (await load(source)).default as ActionHelperClass;
      const name = source.name.replace(/^.|-./g, (start) =>
        start.length > 1 ? start.slice(1).toUpperCase() : start.toLowerCase(),
      );
      try {
        registry.add(name, Helper, { module });
      } catch (cause) {
        const message = `${source.path} has no helper. Give it a default export that extends ActionHelper.`;
        throw new ForecourtError('HELPER_INVALID', message, { cause });
      }
    }
    for (const [name, Helper] of Object.entries(helpers)) registry.add(name, Helper, { module });
  }

  #optional<Name extends keyof Services>(name: Name): Services[Name] | undefined {
    return this.#services.container.hasRegistration(name) ? this.#services[name] : undefined;
  }
}
