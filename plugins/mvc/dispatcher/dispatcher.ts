import { ForecourtError, type Names, type PluginStack, suggest } from '../../../kernel/index.js';
import { type ControllerClass, isControllerClass } from './controller.js';
import { assertEnforced } from './guard.js';
import { Naming } from './naming.js';
import { type ControllerEntry, describeController, type Target } from './target.js';

export interface DispatcherSettings {
  /** The module for a URL that names none. `default` by default. */
  defaultModule: string;
  /** The controller for a URL that names none. `index` by default. */
  defaultController: string;
  /** The action for a URL that names none. `index` by default. */
  defaultAction: string;
  /** What separates words in a name: `-` and `.` by default. Canonical names use the first. */
  wordDelimiter: string | readonly string[];
  /** What stands for a sub-folder in a controller's name. `_` by default. */
  pathDelimiter: string;
  /** The folder in a module that holds its controllers. `controllers` by default. */
  controllerDirectoryName: string;
  /** Runs the default controller's default action when a controller is missing, instead of a 404. */
  useDefaultControllerAlways: boolean;
  /** Lets `deepClean` and `deepclean` in a URL reach `deep-clean`. */
  useCaseSensitiveActions: boolean;
}

type RegisteredController = ControllerEntry & { readonly claimsUrls: boolean };

/** The `dispatcher` service: the modules, their controllers, and the names that lead to them. */
export class Dispatcher {
  /** The canonical names of the default module, controller and action. */
  readonly defaults: Readonly<Names>;
  /** The plugin's options, with their defaults filled in. */
  readonly settings: Readonly<DispatcherSettings>;
  readonly #naming: Naming;
  readonly #modules = new Map<string, Map<string, RegisteredController>>();

  /** @internal */
  constructor(settings: DispatcherSettings) {
    this.settings = settings;
    this.#naming = new Naming([settings.wordDelimiter].flat(), settings.pathDelimiter);
    this.defaults = {
      module: settings.defaultModule.toLowerCase(),
      controller: this.#naming.controller(settings.defaultController),
      action: this.#naming.camelAction(settings.defaultAction),
    };
    this.addModule(this.defaults.module);
  }

  /** The names of all modules, in lower case. */
  get modules(): string[] {
    return [...this.#modules.keys()];
  }

  /** Every action that has a method. */
  get targets(): Target[] {
    const controllers = [...this.#modules.values()].flatMap((it) => [...it.values()]);
    return controllers.flatMap(({ actions }) => [...actions.values()]);
  }

  /** Every controller with its actions, by their canonical names. */
  get controllers(): { module: string; controller: string; actions: string[] }[] {
    return [...this.#modules].flatMap(([module, controllers]) =>
      [...controllers].map(([controller, { actions }]) => ({ module, controller, actions: [...actions.keys()] })),
    );
  }

  /** Whether there is a module of this name. Case is ignored. */
  hasModule(name: string): boolean {
    return this.#modules.has(name.toLowerCase());
  }

  /** Adds a module with no controllers, unless it exists already. */
  addModule(name: string): void {
    if (!this.hasModule(name)) this.#modules.set(name.toLowerCase(), new Map());
  }

  /**
   * Adds a controller, or replaces the one of that name.
   * `name` is as in a URL (`office_night-shift`), or as in files (`['Office', 'NightShift']`).
   * With `claimsUrls: false`, the middleware after Forecourt is asked first for the controller's URLs.
   */
  addController(
    name: string | readonly string[],
    Class: ControllerClass,
    { module = this.defaults.module, claimsUrls = true } = {},
  ): void {
    const controller = typeof name === 'string' ? this.#naming.controller(name) : this.#naming.fromPath(name);
    if (!isControllerClass(Class)) {
      const message = `"${controller}" is not a controller. Give a class that extends Controller.`;
      throw new ForecourtError('CONTROLLER_INVALID', message);
    }
    const names = { module: module.toLowerCase(), controller };
    this.addModule(module);
    this.#modules.get(names.module)?.set(controller, { ...describeController(Class, names, this.#naming), claimsUrls });
  }

  /** Whether a module has a controller. The names may be spelt as in a URL. */
  hasController(spelt: Omit<Names, 'action'>): boolean {
    return this.#entryOf(this.canonicalise({ ...spelt, action: '' })) !== undefined;
  }

  /** Whether the names lead to an action, or to a controller with its own `actionMissing`. */
  isDispatchable({ module = '', controller = '', action = '' }: Partial<Names>): boolean {
    const target = this.resolve(this.canonicalise({ module, controller, action }));
    return target?.exists === true && this.#entryOf(target)?.claimsUrls === true;
  }

  /** Converts names from a URL to the canonical spelling that plugins see. An empty name becomes the default. */
  readonly canonicalise = (spelt: Names): Names => {
    const module = (spelt.module || this.defaults.module).toLowerCase();
    const controllers = this.#modules.get(module);
    let controller = spelt.controller || this.defaults.controller;
    if (!controllers?.has(controller)) controller = this.#known(this.#naming.controller(controller), controllers);
    const actions = controllers?.get(controller)?.actions;
    const action = spelt.action || this.defaults.action;
    return { module, controller, action: actions?.has(action) ? action : this.#canonicalAction(action, actions) };
  };

  /** Returns the action that canonical names lead to, or `undefined` if there is no controller for them. */
  resolve(names: Names): Target | undefined {
    const entry = this.#entryOf(names);
    if (entry) return entry.actions.get(names.action) ?? { ...entry.missing, action: names.action };
    if (!this.settings.useDefaultControllerAlways) return undefined;
    const fallback = [{ ...this.defaults, module: names.module }, this.defaults].find((it) => this.#entryOf(it));
    return fallback && this.resolve(fallback);
  }

  /** The folder of a controller's view scripts: `office/night-shift` for `office_night-shift`. */
  folderOf(controller: string): string {
    return this.#naming.toFolder(controller);
  }

  /** @internal */
  checkAnnotations(plugins: PluginStack): void {
    for (const { actions, missing } of [...this.#modules.values()].flatMap((it) => [...it.values()])) {
      for (const target of [...actions.values(), missing]) assertEnforced(target, plugins);
    }
  }

  /** Returns the 404 error for names that lead to no controller. Its message suggests a similar name. */
  missingControllerError({ module, controller }: Names): ForecourtError {
    const controllers = this.#modules.get(module);
    const convention = `Controllers are files such as ${this.settings.controllerDirectoryName}/WishListController.ts.`;
    const message = controllers
      ? `"${module}" has no controller ${JSON.stringify(controller)}. ${suggest(controller, controllers.keys())} ${convention}`
      : `There is no module ${JSON.stringify(module)}. ${suggest(module, this.modules)}`;
    return new ForecourtError('NO_CONTROLLER', message, { status: 404 });
  }

  /** Returns a sentence for an error message that suggests an action of the controller with a similar name. */
  suggestAction(names: Names): string {
    return suggest(names.action, this.#entryOf(names)?.actions.keys() ?? []);
  }

  #entryOf({ module, controller }: Omit<Names, 'action'>): RegisteredController | undefined {
    return this.#modules.get(module)?.get(controller);
  }

  #known(name: string, known: ReadonlyMap<string, unknown> | undefined): string {
    const joined = this.#naming.joinDigits(name);
    return !known?.has(name) && known?.has(joined) ? joined : name;
  }

  #canonicalAction(spelt: string, actions: ReadonlyMap<string, Target> | undefined): string {
    if (!this.settings.useCaseSensitiveActions) return this.#known(this.#naming.action(spelt), actions);
    const action = this.#naming.camelAction(spelt);
    if (actions?.has(action)) return action;
    // PHP ignored the case of a method's name, so published URLs may have it any way.
    const letters = this.#naming.joinWords(action);
    return [...(actions?.keys() ?? [])].find((known) => this.#naming.joinWords(known) === letters) ?? action;
  }
}
