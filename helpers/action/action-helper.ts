import type { Helpers, RequestServices } from '../../kernel/index.js';
import { RequestBound } from '../request-bound.js';

/** The running controller. A dispatcher merges its controller class into this through `forecourt/helpers`. */
export interface CurrentController extends RequestBound {}

/**
 * Code that controllers share. One instance serves a whole request, and its constructor gets the services.
 * A helper with a `direct` method can be called: `this.helpers.name(…)`.
 */
export abstract class ActionHelper extends RequestBound {
  /** Whether it gives way to any other helper of its name, whichever is added first, and from whichever module. */
  static readonly replaceable: boolean = false;

  /** Runs for every controller, before its `init`. */
  init?(): unknown;
  /** Runs before every controller's `preDispatch`. */
  preDispatch?(): unknown;
  /** Runs after every controller's `postDispatch`. */
  postDispatch?(): unknown;

  /** The request's action helpers. */
  get helpers(): Helpers {
    return this.exchange.helpers;
  }

  /** The controller of the current pass, if there is one. */
  get controller(): CurrentController | undefined {
    return this.exchange.helperBroker.controller;
  }
}

/** A class that extends `ActionHelper`. */
export interface ActionHelperClass {
  new (services: RequestServices): ActionHelper;
  /** Where the helper's hooks are looked for. */
  readonly prototype: ActionHelper;
}
