import { ForecourtError, type RequestServices } from '../../kernel/index.js';
import type { View } from '../../views/view.js';

/**
 * Code that templates share. `direct` is what a template calls, as a tag or a filter, and it may be async.
 * One instance serves a whole view, and its constructor gets the services. What it returns is escaped, unless it is `Markup`.
 */
export abstract class ViewHelper {
  /** Whether it collects for the whole page, and so is shared with the views of the `action` helper. */
  static readonly pageWide: boolean = false;
  /** Whether it gives way to any other helper of its name, and to a tag or filter from `configureLiquid`. */
  static readonly replaceable: boolean = false;
  #view: View | undefined;

  /** @internal */
  static join(helper: ViewHelper, view: View): ViewHelper {
    helper.#view = view;
    return helper;
  }

  /** The view that the helper serves. It cannot be used in a constructor. */
  get view(): View {
    if (this.#view) return this.#view;
    throw new ForecourtError(
      'TOO_EARLY',
      `${this.constructor.name} used its view while it was being built. Do that in direct().`,
    );
  }

  /** What a template calls. Named arguments come as one object, after the parameters that have no default value. */
  abstract direct(...args: never[]): unknown;
}

/** A class that extends `ViewHelper`. */
export interface ViewHelperClass {
  new (services: RequestServices): ViewHelper;
  /** The helper's methods. */
  readonly prototype: ViewHelper;
  /** Whether one instance serves the whole page, embedded actions included. */
  readonly pageWide: boolean;
}
