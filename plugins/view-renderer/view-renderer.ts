import { ActionHelper } from '../../helpers/action/action-helper.js';
import { type RenderOptions, scriptName } from '../../views/script-name.js';

/** Renders the action's view script after it has run. Its settings start afresh with each controller. */
export class ViewRenderer extends ActionHelper {
  /** Turns the automatic rendering off. */
  noRender = false;
  /** The script to render in place of the action's own. */
  script: string | undefined;
  /** The segment of the body to render into. */
  segment: string | undefined;
  /** Leaves the controller's folder out of the script's name. */
  noController = false;

  override init(): void {
    this.noRender = this.noController = false;
    this.script = this.segment = undefined;
  }

  override postDispatch(): Promise<void> | undefined {
    const wanted = !this.noRender && this.request.dispatched && this.response.wantsPage;
    return wanted ? this.render({ noController: this.noController }) : undefined;
  }

  /** Renders now, and turns the automatic rendering off. `action` and `segment` hold for later calls. */
  render({ action = this.script, segment = this.segment, noController = false }: RenderOptions = {}): Promise<void> {
    this.script = action;
    this.segment = segment;
    this.noRender = true;
    const { request, view, services } = this.exchange;
    const folder = noController ? undefined : services.dispatcher.folderOf(request.controller);
    return view.renderInto(segment, scriptName(folder, action ?? request.action));
  }
}
