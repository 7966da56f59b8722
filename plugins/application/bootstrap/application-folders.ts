import { join, resolve } from 'node:path';
import { isFolder, toPath } from '../../../views/index.js';
import { layOut, type ModuleFolder } from './module-folders.js';
import { Resources } from './resources.js';
import { childOf, isBranch, type Node } from '../config/tree.js';
import { type Inflector, scriptFile, usualScriptPath } from '../../pages/view-renderer/view-renderer.js';

/** The folders of one module's parts. All paths are absolute. */
export interface Home {
  /** Its name in URLs. */
  readonly module: string;
  readonly controllers: string;
  readonly actionHelpers: string;
  readonly viewHelpers: string;
  readonly layoutHelpers: string;
  readonly plugins: string;
  /** The file of an action's view script. `controller` is a path such as `office/till`. */
  scriptOf(controller: string, action: string): string;
}

const textOf = (node: Node | undefined): string | undefined =>
  typeof node?.value === 'string' && node.value ? node.value : undefined;

/** Where the config puts an application's parts. Unlike the boot, it counts folders that do not exist yet. */
export class Folders {
  /** Every module's, and the application's own. */
  readonly homes: readonly Home[];
  /** The default module's. */
  readonly main: Home;
  /** The folder that new modules go into. */
  readonly modules: string;
  /** The further folders of helpers that the config names. */
  readonly added: Readonly<Record<'actionHelpers' | 'viewHelpers' | 'scripts', readonly string[]>>;
  readonly #root: string;
  readonly #resources: Resources;

  constructor(root: string, config: Node) {
    this.#root = root;
    this.#resources = new Resources(config);
    const view = this.#resources.of('view');
    const listOf = (node: Node | undefined): string[] => [...this.#foldersIn(node).values()];
    this.added = {
      actionHelpers: listOf(this.#front('actionHelperPaths')),
      viewHelpers: listOf(view.get('helperPath')),
      scripts: listOf(view.get('scriptPath')),
    };
    const parents = listOf(this.#front('moduleDirectory'));
    this.modules = parents[0] ?? join(root, 'modules');

    const folders = layOut(root, parents, this.#foldersIn(this.#front('controllerDirectory')));
    const name = this.#dispatcherOption('defaultModule', 'defaultModule')?.toLowerCase() ?? 'default';
    const named = folders.findLast((it) => it.name === name);
    const main = named ?? folders.findLast((it) => it.name === undefined) ?? { directory: root };
    this.main = this.#withAdded(this.homeOf({ ...main, name }));
    const others = folders.filter((it) => it !== main);
    this.homes = [
      ...others.map((it) => this.homeOf({ ...it, name: it.name ?? (named ? 'default' : name) })),
      this.main,
    ];
  }

  /** The folders of a module, which need not exist. */
  homeOf({
    name: module,
    directory,
    controllerDirectory,
  }: ModuleFolder & { name: string }): Home & { scripts: string } {
    const folderName = this.#dispatcherOption('controllerDirectoryName', 'moduleControllerDirectoryName');
    const controllers = controllerDirectory ?? join(directory, folderName ?? 'controllers');
    const pattern = textOf(this.#resources.of('viewRenderer').get('basePath')) ?? ':moduleDir/views';
    const views = resolve(
      directory,
      pattern.replace(/:module(Dir)?/g, (_, isDir) => (isDir ? directory : module)),
    );
    const scripts = join(views, 'scripts');
    return {
      module,
      controllers,
      actionHelpers: join(controllers, 'helpers'),
      viewHelpers: join(views, 'helpers'),
      layoutHelpers: join(directory, 'layouts', 'helpers'),
      plugins: join(directory, 'plugins'),
      scripts,
      scriptOf: (controller, action) => join(scripts, this.#scriptName(module, controller, action)),
    };
  }

  /** A further folder often holds only shared parts, so it is chosen only if the module has none of its own. */
  #withAdded(home: Home & { scripts: string }): Home {
    const choose = (kind: keyof Folders['added']): string =>
      isFolder(home[kind]) ? home[kind] : (this.added[kind][0] ?? home[kind]);
    return {
      ...home,
      actionHelpers: choose('actionHelpers'),
      viewHelpers: choose('viewHelpers'),
      scriptOf: (controller, action) => join(choose('scripts'), this.#scriptName(home.module, controller, action)),
    };
  }

  #scriptName(module: string, controller: string, action: string): string {
    const renderer = this.#resources.of('viewRenderer');
    const inflector = renderer.get('inflector')?.value;
    return scriptFile(
      { module, controller: controller.replaceAll('/', '_'), action },
      { folderOf: () => controller },
      {
        scriptPath: textOf(renderer.get('scriptPath')) ?? usualScriptPath,
        suffix: textOf(renderer.get('suffix')) ?? 'liquid',
        inflector: typeof inflector === 'function' ? (inflector as Inflector) : undefined,
      },
    );
  }

  #front(option: string): Node | undefined {
    const front = this.#resources.of('frontController');
    return childOf(front.get('params'), option) ?? front.get(option);
  }

  #dispatcherOption(option: string, inZf1: string): string | undefined {
    return textOf(this.#resources.of('dispatcher').get(option) ?? this.#front(inZf1));
  }

  /** One folder, or several by key. */
  #foldersIn(node: Node | undefined): Map<string | undefined, string> {
    const entries: [string | undefined, Node | undefined][] = isBranch(node?.value)
      ? [...node.value]
      : [[undefined, node]];
    return new Map(
      entries.flatMap(([key, entry]) => {
        const folder = entry?.value instanceof URL ? entry.value : textOf(entry);
        return folder === undefined ? [] : [[key, resolve(this.#root, toPath(folder))]];
      }),
    );
  }
}
