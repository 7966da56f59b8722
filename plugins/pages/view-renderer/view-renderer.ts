import { ActionHelper } from '../../../helpers/index.js';
import type { Names, RequestServices } from '../../../kernel/index.js';
import { type RenderOptions, scriptOf } from '../../../views/index.js';

export const defaultScriptPath = ':controller/:action.:suffix';

/** Turns canonical names into the parts of a script's path. A part that it leaves out is spelt as usual. */
export type Inflector = (names: Readonly<Names>) => Partial<Names>;

export interface RendererSettings {
  /** Never renders by itself. `render()` still works. */
  neverRender: boolean;
  /** Of scripts' files. The engine's by default. */
  suffix?: string;
  /** The folder that holds a module's `scripts`, `helpers` and `filters`. `:moduleDir/views` by default. */
  basePath: string;
  /** A script's path within `scripts`. `:controller/:action.:suffix` by default; `:module` works too. */
  scriptPath: string;
  /** The same, with `noController`. `:action.:suffix` by default. */
  scriptPathNoController: string;
  inflector?: Inflector;
}

/** Renders the action's view script after it has run. But for `neverRender` and `held`, its settings start afresh with each controller. */
export class ViewRenderer extends ActionHelper {
  /** Turns the automatic rendering off for the rest of the request. */
  neverRender: boolean;
  /** While it is set, `render()` only notes the script, for a plugin that answers in another form. */
  held = false;
  /** Turns it off for this action. */
  noRender = false;
  /** The script to render in place of the action's own. */
  script: string | undefined;
  /** The segment of the body to render into. */
  segment: string | undefined;
  /** Leaves the controller's folder out of the script's name. */
  noController = false;
  suffix: string | undefined;
  scriptPath: string | undefined;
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
    return this.held ? undefined : this.exchange.view.renderIntoNow(this.segment, { file: this.fileOf() });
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

  /** The file that a script is looked for in, within the module's script paths. */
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
