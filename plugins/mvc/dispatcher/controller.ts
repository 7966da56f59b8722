import { respondWithJson, expectObject, type KnownDestination, RequestBound } from '../../../helpers/index.js';
import { ForecourtError, type Helpers, type RedirectOptions, type RequestServices } from '../../../kernel/index.js';
import { type RenderOptions, scriptOf, type View } from '../../../views/index.js';
import { type StaticAnnotations, viewRendererOf } from '../../kit/index.js';
import type { UrlBuilder } from '../router/index.js';

declare module '../../../helpers/index.js' {
  interface CurrentController extends Controller {}
}

/**
 * A group of actions: its methods whose names end in `Action`. Each pass builds a new one, and its constructor
 * gets the services. What an action returns becomes variables for its view script.
 */
export abstract class Controller extends RequestBound {
  /** For plain JavaScript, what decorators say: `{ controller: [...], removeAction: [...] }`. */
  declare static annotations?: StaticAnnotations;

  /** A hook for setting up the controller, which runs first. A forward here changes which action runs. */
  init(): unknown {
    return undefined;
  }

  /** Runs before the action. A forward here skips it. */
  preDispatch(): unknown {
    return undefined;
  }

  /** Runs after the action, before its view script is rendered. */
  postDispatch(): unknown {
    return undefined;
  }

  /** Handles any action that the controller has no method for. By default it throws a 404. */
  actionMissing(name: string): unknown {
    const field = Object.keys(this).find((key) => key.endsWith('Action'));
    const hint = field
      ? `${field} is a field. Only methods are actions.`
      : this.exchange.services.dispatcher.suggestAction(this.exchange.target ?? this.request.names);
    const message = `${this.constructor.name} has no action ${JSON.stringify(name)}. ${hint}`;
    throw new ForecourtError('NO_ACTION', message, { status: 404 });
  }

  /** The request's view, for assigning variables and rendering scripts. */
  get view(): View {
    return this.provided('view', 'view');
  }

  /** The action helpers, such as `this.helpers.redirector`. */
  get helpers(): Helpers {
    return this.provided('helpers', 'actionHelpers');
  }

  /** Builds a URL: `this.url('wish', { id: 7 })`. It has the base URL in front. */
  get url(): UrlBuilder {
    return this.provided('url', 'router');
  }

  /** Returns a request parameter as text. As in ZF1, the fallback also replaces an empty value. */
  getParam(name: string): string | undefined;
  getParam<Fallback>(name: string, fallback: Fallback): string | Fallback;
  getParam(name: string, fallback?: unknown): unknown {
    const value = this.request.getParam(name);
    return fallback === undefined ? value : value || fallback;
  }

  /** Returns a request parameter as text, and throws a 400 if it is missing. */
  requireParam(name: string): string {
    const value = this.request.getParam(name);
    if (value !== undefined) return value;
    const message = `The parameter "${name}" is required. Send it once, as text.`;
    throw new ForecourtError('PARAM_MISSING', message, { status: 400, badInput: true });
  }

  /** Runs another action next, in place of this action's view script. The calling code continues. */
  forward<Module extends string, Controller extends string, Action extends string>(
    destination: KnownDestination<Module, Controller, Action>,
  ): void {
    expectObject(destination, "forward({ action: 'name' })");
    this.request.forward(destination);
  }

  /** Renders a script now, in place of the automatic one. */
  render(options: RenderOptions = {}): Promise<void> {
    expectObject(options, "render({ action: 'name' })");
    const { exchange, request } = this;
    const renderer = viewRendererOf(exchange);
    if (renderer) return renderer.render(options);
    const folder = options.noController ? '' : `${exchange.services.dispatcher.folderOf(request.controller)}/`;
    return this.view.renderInto(options.segment, folder + scriptOf(options.action ?? request.action));
  }

  /** Redirects, and stops both the calling code and the lifecycle. */
  redirect(url: string, options?: Omit<RedirectOptions, 'exit'>): never {
    expectObject(options, 'redirect(url, { status: 301 })');
    this.response.redirect(url, options);
    return this.response.halt();
  }

  /** Responds with JSON, in place of a view script and layout. The lifecycle continues. */
  json(value: unknown): void {
    respondWithJson(this.response, value);
  }
}

/** A class that extends `Controller`. */
export type ControllerClass = new (services: RequestServices) => Controller;

/** Whether a value, such as a file's export, is a class that extends `Controller`. */
export function isControllerClass(value: unknown): value is ControllerClass {
  return typeof value === 'function' && value.prototype instanceof Controller;
}
