import { join, resolve } from 'node:path';
import { isFolder, toPath } from '../../../views/index.js';
import { findModuleFolders, type ModuleFolder, viewsFolder } from './module-folders.js';
import { Resources } from './resources.js';
import { childOf, isBranch, type Node } from '../config/tree.js';
import { type Inflector, scriptFile } from '../../pages/view-renderer/index.js';

/** The folders of one module's parts. All paths are absolute. */
export interface PartFolders {
  /** Its name in URLs. */
  readonly module: string;
  /** The folder of its controllers. */
  readonly controllers: string;
  /** The folder of its action helpers. */
  readonly actionHelpers: string;
  /** The folder of its view helpers. */
  readonly viewHelpers: string;
  /** The folder of the view helpers that lie beside its layouts. */
  readonly layoutHelpers: string;
  /** The folder of its plugins. */
  readonly plugins: string;
  /** The file of an action's view script. `controller` is a path such as `office/till`. */
  scriptOf(controller: string, action: string): string;
}

const textOf = (node: Node | undefined): string | undefined =>
  typeof node?.value === 'string' && node.value ? node.value : undefined;

/** Where the config puts an application's parts. Unlike the boot, it counts folders that do not exist yet. */
export class ApplicationFolders {
  /** The folders of every module, and the application's own. */
  readonly all: readonly PartFolders[];
  /** The folders of the default module. */
  readonly main: PartFolders;
  /** The folder that new modules go into. */
  readonly modules: string;
  /** The further folders of helpers and scripts that the config names. */
  readonly added: Readonly<Record<'actionHelpers' | 'viewHelpers' | 'scripts', readonly string[]>>;
  readonly #root: string;
  readonly #resources: Resources;

  /** @internal */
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

    const folders = findModuleFolders(root, parents, this.#foldersIn(this.#front('controllerDirectory')));
    const name = this.#dispatcherOption('defaultModule', 'defaultModule')?.toLowerCase() ?? 'default';
    const named = folders.findLast((it) => it.name === name);
    const main = named ?? folders.findLast((it) => it.name === undefined) ?? { directory: root };
    this.main = this.#withAdded(this.ofModule({ ...main, name }));
    const others = folders.filter((it) => it !== main);
    this.all = [
      ...others.map((it) => this.ofModule({ ...it, name: it.name ?? (named ? 'default' : name) })),
      this.main,
    ];
  }

  /** Returns the folders that a module has or would have. */
  ofModule({
    name: module,
    directory,
    controllerDirectory,
  }: ModuleFolder & { name: string }): PartFolders & { scripts: string } {
    const folderName = this.#dispatcherOption('controllerDirectoryName', 'moduleControllerDirectoryName');
    const controllers = controllerDirectory ?? join(directory, folderName ?? 'controllers');
    const views = viewsFolder(directory, module, textOf(this.#resources.of('viewRenderer').get('basePath')));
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
  #withAdded(parts: PartFolders & { scripts: string }): PartFolders {
    const choose = (kind: keyof ApplicationFolders['added']): string =>
      isFolder(parts[kind]) ? parts[kind] : (this.added[kind][0] ?? parts[kind]);
    return {
      ...parts,
      actionHelpers: choose('actionHelpers'),
      viewHelpers: choose('viewHelpers'),
      scriptOf: (controller, action) => join(choose('scripts'), this.#scriptName(parts.module, controller, action)),
    };
  }

  #scriptName(module: string, controller: string, action: string): string {
    const renderer = this.#resources.of('viewRenderer');
    const inflector = renderer.get('inflector')?.value;
    return scriptFile(
      { module, controller: controller.replaceAll('/', '_'), action },
      { folderOf: () => controller },
      {
        scriptPath: textOf(renderer.get('scriptPath')),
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
