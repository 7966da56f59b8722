import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ActionHelperClass, HelperPlacement, ViewHelperClass } from '../../../helpers/index.js';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { isFolder, type OutputFilter } from '../../../views/index.js';
import type { ControllerClass } from '../../mvc/dispatcher/index.js';
import { optionalService } from '../../kit/index.js';
import { type ControllerFile, checkControllerFiles, loadControllers } from './controllers.js';
import { addDefaultExports } from './files.js';
import { type ModuleFolder, viewsFolder } from './module-folders.js';
import type { FrontController } from './zf1.js';

/** A module's parts. Those given in code win over those in its folder. */
export interface ModuleParts {
  /** A folder in the shape of an application's. */
  directory?: string | URL;
  /** A folder of static files, served under `/<module>/`. */
  public?: string | URL;
  /** Controllers, by their names in URLs. */
  controllers?: Readonly<Record<string, ControllerClass>>;
  /** Action helpers, by name. */
  helpers?: Readonly<Record<string, ActionHelperClass>>;
  /** View helpers, by name. */
  viewHelpers?: Readonly<Record<string, ViewHelperClass>>;
  /** View scripts, by names such as `wishes/show`. */
  views?: Readonly<Record<string, string>>;
  /** Layouts, by name. */
  layouts?: Readonly<Record<string, string>>;
}

/** Where a module's parts go. */
interface ModuleScope {
  readonly module: string;
  /** Absent for the application's own folder, whose helpers, layouts and filters serve every module. */
  readonly owner?: string;
  /** A plugin brought it, so the application's own parts win. */
  readonly fallback?: boolean;
}

export function toFolder(location: string | URL): string {
  const folder = location instanceof URL || location.startsWith('file:') ? fileURLToPath(location) : location;
  if (isFolder(folder)) return folder;
  throw new ForecourtError('FOLDER_MISSING', `There is no folder ${folder}. Create it, or correct the path.`);
}

/** Where an application's parts are. */
interface Application {
  readonly root: string | undefined;
  readonly folders: readonly ModuleFolder[];
  /** Further folders that the config names. */
  readonly added: FrontController['folders'];
  /** The default module's parts that are given in code, and whole modules that are. */
  readonly own: ModuleParts;
  readonly modules: Readonly<Record<string, ModuleParts>>;
}

const scopeOf = (name: string): ModuleScope => ({ module: name.toLowerCase(), owner: name.toLowerCase() });

/** The `modules` service. It hands each part of a module to the plugin that owns it, if that one is registered. */
export class Modules {
  readonly #services: Services;
  readonly #controllerFiles: ControllerFile[] = [];

  /** @internal */
  constructor(services: Services) {
    this.#services = services;
  }

  /** Adds a plugin's module. Templates and helpers that the application has under the same name win. */
  async add(name: string, parts: ModuleParts): Promise<void> {
    await this.#add({ ...scopeOf(name), fallback: true }, parts);
    checkControllerFiles(this.#controllerFiles);
  }

  /** Adds the action helpers in a folder. */
  async addActionHelpers(folder: string | URL, placement?: HelperPlacement): Promise<void> {
    await this.#addHelperFiles(this.#services.actionHelpers, toFolder(folder), placement);
  }

  /** Adds the view helpers in a folder. */
  async addViewHelpers(folder: string | URL, placement?: HelperPlacement): Promise<void> {
    await this.#addHelperFiles(this.#services.viewHelpers, toFolder(folder), placement);
  }

  /** The file that a controller was loaded from. One that was given in code has none. */
  fileOf(Class: ControllerClass): string | undefined {
    return this.#controllerFiles.find((file) => file.Class === Class)?.path;
  }

  /** @internal */
  async addApplication({ root, folders, added, own, modules }: Application): Promise<void> {
    const defaultModule = optionalService(this.#services, 'dispatcher')?.defaults.module ?? 'default';
    // The application's own folder is the default module, unless a module's folder has taken that name.
    const main = { module: folders.some(({ name }) => name === defaultModule) ? 'default' : defaultModule };
    for (const { name, directory, controllerDirectory } of folders) {
      const scope = name === undefined ? main : directory === root ? { module: name } : scopeOf(name);
      await this.#add(scope, { directory }, controllerDirectory);
    }

    const views = optionalService(this.#services, 'views');
    for (const folder of added.scripts) views?.addScripts(folder);
    for (const folder of added.layouts) views?.addLayouts(folder);
    await this.#addHelpers(optionalService(this.#services, 'actionHelpers'), main, added.actionHelpers);
    await this.#addHelpers(optionalService(this.#services, 'viewHelpers'), main, added.viewHelpers);

    await this.#add(main, own);
    for (const [name, parts] of Object.entries(modules)) await this.#add(scopeOf(name), parts);
    checkControllerFiles(this.#controllerFiles);
  }

  async #add(scope: ModuleScope, parts: ModuleParts, controllerDirectory?: string): Promise<void> {
    const directory = parts.directory === undefined ? undefined : resolve(toFolder(parts.directory));
    const folderName = optionalService(this.#services, 'dispatcher')?.settings.controllerDirectoryName ?? 'controllers';
    const folder = controllerDirectory ?? (directory && join(directory, folderName));
    await this.#addControllers(scope, folder, parts);
    await this.#addHelpers(
      optionalService(this.#services, 'actionHelpers'),
      scope,
      folder ? [join(folder, 'helpers')] : [],
      parts.helpers,
    );
    await this.#addViews(scope, directory, parts);
    if (parts.public)
      optionalService(this.#services, 'publicFiles')?.add(toFolder(parts.public), { prefix: scope.module });
  }

  async #addControllers(
    { module }: ModuleScope,
    folder: string | undefined,
    { controllers = {} }: ModuleParts,
  ): Promise<void> {
    const dispatcher = optionalService(this.#services, 'dispatcher');
    if (!dispatcher) return;
    dispatcher.addModule(module);
    for (const file of folder === undefined ? [] : await loadControllers(folder)) {
      this.#controllerFiles.push(file);
      if (file.Class) dispatcher.addController(file.identifiers, file.Class, { module });
    }
    for (const [name, Class] of Object.entries(controllers)) dispatcher.addController(name, Class, { module });
  }

  async #addViews(scope: ModuleScope, directory: string | undefined, parts: ModuleParts): Promise<void> {
    const views = optionalService(this.#services, 'views');
    if (!views) return;
    const { module, owner, fallback } = scope;
    // The pattern is the application's, and says nothing of where a plugin keeps its files.
    const basePath = fallback ? undefined : optionalService(this.#services, 'viewRendererSettings')?.basePath;
    const base = directory && viewsFolder(directory, module, basePath);
    const inBase = (name: string): string[] => (base ? [join(base, name)] : []);
    const inLayouts = (name: string): string[] => (directory ? [join(directory, 'layouts', name)] : []);
    // The newest wins, or among fallbacks the oldest.
    const stacked = <Part>(folders: string[], inCode: Part | undefined): (string | Part)[] => {
      const all = inCode ? [...folders, inCode] : folders;
      return fallback ? all.reverse() : all;
    };

    for (const scripts of stacked(inBase('scripts'), parts.views)) views.addScripts(scripts, { module, fallback });
    for (const layouts of stacked(inLayouts('scripts'), parts.layouts))
      views.addLayouts(layouts, { module: owner, fallback });
    await this.#addHelpers(
      optionalService(this.#services, 'viewHelpers'),
      scope,
      [...inLayouts('helpers'), ...inBase('helpers')],
      parts.viewHelpers,
    );
    for (const folder of inBase('filters')) {
      await addDefaultExports(folder, (_, filter) => views.addFilter(filter as OutputFilter, { module: owner }));
    }
  }

  async #addHelpers<Class>(
    registry: HelperList<Class> | undefined,
    { owner: module, fallback }: ModuleScope,
    folders: readonly string[],
    inCode: Readonly<Record<string, Class>> = {},
  ): Promise<void> {
    if (!registry) return;
    for (const folder of folders) await this.#addHelperFiles(registry, folder, { module, fallback });
    for (const [name, Helper] of Object.entries(inCode)) registry.add(name, Helper, { module, fallback });
  }

  /** `WhoAmI.ts` and `who-am-i.ts` are both `whoAmI`. */
  #addHelperFiles<Class>(registry: HelperList<Class>, folder: string, placement?: HelperPlacement): Promise<void> {
    const toName = (file: string): string =>
      file
        .replace(/[-_](.)/g, (_, letter: string) => letter.toUpperCase())
        .replace(/^./, (first) => first.toLowerCase());
    return addDefaultExports(folder, (file, Helper) => registry.add(toName(file), Helper as Class, placement));
  }
}

interface HelperList<Class> {
  add(name: string, Helper: Class, placement?: HelperPlacement): void;
}
