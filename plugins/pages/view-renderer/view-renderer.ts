import { ActionHelper } from '../../../helpers/index.js';
import type { Names, RequestServices } from '../../../kernel/index.js';
import { type RenderOptions, scriptOf } from '../../../views/index.js';

export const defaultScriptPath = ':controller/:action.:suffix';

/** Turns canonical names into the parts of a script's path. A part that it leaves out is spelt as usual. */
export type Inflector = (names: Readonly<Names>) => Partial<Names>;

export interface RendererSettings {
  /** Turns automatic rendering off. `render()` still works. */
  neverRender: boolean;
  /** The extension of view scripts, without the dot. The engine's by default. */
  suffix?: string;
  /** The folder that holds a module's `scripts`, `helpers` and `filters`. `:moduleDir/views` by default. */
  basePath: string;
  /** A script's path within `scripts`. `:controller/:action.:suffix` by default; `:module` works too. */
  scriptPath: string;
  /** A script's path when `noController` is set. `:action.:suffix` by default. */
  scriptPathNoController: string;
  /** Changes how module, controller and action names are spelt in a script's path. */
  inflector?: Inflector;
}

/**
 * Renders the action's view script after the action has run. Its settings are reset for each controller, except
 * `neverRender` and `held`.
 */
export class ViewRenderer extends ActionHelper {
  /** Turns the automatic rendering off for the rest of the request. */
  neverRender: boolean;
  /** Makes `render()` record the script without rendering it, for a plugin that responds in another format. */
  held = false;
  /** Turns the automatic rendering off for this action. */
  noRender = false;
  /** The script to render in place of the action's own. */
  script: string | undefined;
  /** The segment of the body to render into. */
  segment: string | undefined;
  /** Leaves the controller's folder out of the script's name. */
  noController = false;
  /** The extension of this action's script, in place of the plugin's `suffix`. */
  suffix: string | undefined;
  /** The pattern of this action's script path, in place of the plugin's `scriptPath`. */
  scriptPath: string | undefined;
  /** Spells the names in this action's script path, in place of the plugin's `inflector`. */
  inflector: Inflector | undefined;
  readonly #settings: RendererSettings;

  constructor({ viewRendererSettings }: RequestServices) {
    super();
    this.#settings = viewRendererSettings;
    this.neverRender = viewRendererSettings.neverRender;
  }

  override init(): void {
    this.noRender = this.noController = false;
    this.script = this.segment = this.suffix = this.scriptPath = this.inflector = undefined;
  }

  override postDispatch(): Promise<void> | void {
    if (this.neverRender || this.noRender || !this.request.dispatched || !this.response.wantsPage) return undefined;
    this.noRender = true;
    return this.held ? undefined : this.exchange.view.renderIntoMaybeAsync(this.segment, { file: this.fileOf() });
  }

  /** Renders now, and turns the automatic rendering off. `action` and `segment` hold for later calls. */
  render({ action = this.script, segment = this.segment, noController = false }: RenderOptions = {}): Promise<void> {
    this.script = action;
    this.segment = segment;
    this.noRender = true;
    if (this.held) {
      this.noController = noController;
      return Promise.resolve();
    }
    return this.exchange.view.renderInto(segment, { file: this.fileOf({ action, noController }) });
  }

  /** Returns the file name of the script to render, relative to the module's script paths. */
  fileOf({ action = this.script, noController = this.noController }: Omit<RenderOptions, 'segment'> = {}): string {
    const { request, view, services } = this.exchange;
    const settings = this.#settings;
    return scriptFile({ ...request.names, action: action ?? request.action }, services.dispatcher, {
      scriptPath: this.scriptPath ?? (noController ? settings.scriptPathNoController : settings.scriptPath),
      suffix: this.suffix ?? settings.suffix ?? view.suffix,
      inflector: this.inflector ?? settings.inflector,
    });
  }
}

/** Returns the path of an action's view script within the `scripts` folder, for a tool that has no request. */
export function scriptFile(
  names: Readonly<Names>,
  dispatcher: { folderOf(controller: string): string },
  { scriptPath = defaultScriptPath, suffix, inflector }: { scriptPath?: string; suffix: string; inflector?: Inflector },
): string {
  const parts: Record<string, string> = {
    module: names.module,
    controller: dispatcher.folderOf(names.controller),
    action: scriptOf(names.action),
    suffix,
    ...inflector?.(names),
  };
  if (scriptPath === defaultScriptPath) return `${parts.controller ?? ''}/${parts.action ?? ''}.${suffix}`;
  return scriptPath.replace(/:(module|controller|action|suffix)/g, (_, part: string) => parts[part] ?? '');
}
