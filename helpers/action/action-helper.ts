import type { Helpers, RequestServices } from '../../kernel/index.js';
import { RequestBound } from '../request-bound.js';
import type { HelperBroker } from './broker.js';

declare module '../../kernel/index.js' {
  interface Exchange {
    /** The action helpers, each built when it is first used. */
    readonly helpers: Helpers;
    readonly helperBroker: HelperBroker;
  }
}

/** The running controller. The dispatcher's `Controller` is merged into this. */
export interface CurrentController extends RequestBound {}

/**
 * Code that controllers share. One instance serves a whole request, and its constructor gets the services.
 * A helper with a `direct` method can be called: `this.helpers.name(…)`.
 */
export abstract class ActionHelper extends RequestBound {
  /** Runs for every controller, before its `init`. */
  init?(): unknown;
  /** Runs before every controller's `preDispatch`. */
  preDispatch?(): unknown;
  /** Runs after every controller's `postDispatch`. */
  postDispatch?(): unknown;

  get helpers(): Helpers {
    return this.exchange.helpers;
  }

  /** The controller of the current pass, if there is one. */
  get controller(): CurrentController | undefined {
    return this.exchange.helperBroker.controller;
  }
}

export interface ActionHelperClass {
  new (services: RequestServices): ActionHelper;
  readonly prototype: ActionHelper;
}
