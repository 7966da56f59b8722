import { expectObject } from '../../../helpers/index.js';
import type { Destination, Request } from '../../../kernel/index.js';

/** The actions to run after the current action, newest first. Available as `exchange.actionStack`. */
export class ActionStack {
  /** Whether the request's routed and set params are cleared before each stacked action runs. */
  clearRequestParams: boolean;
  readonly #request: Request;
  readonly #entries: Destination[] = [];

  /** @internal */
  constructor(request: Request, clearRequestParams: boolean) {
    this.#request = request;
    this.clearRequestParams = clearRequestParams;
  }

  /** A copy of the entries, oldest first. */
  get entries(): readonly Readonly<Destination>[] {
    return [...this.#entries];
  }

  /**
   * Adds an action to the stack. A module, controller or action that is omitted is taken from the request: now, or with
   * `late`, when the stacked action runs.
   */
  push(destination: Destination, { late = false } = {}): void {
    expectObject(destination, "push({ action: 'name' })");
    const now: Destination = late ? {} : this.#request.names;
    // Before routing, the request's names are empty, and stay unset here so that they are filled in later.
    const { module = now.module || undefined, controller = now.controller || undefined, params } = destination;
    this.#entries.push({ module, controller, action: destination.action ?? (now.action || undefined), params });
  }

  /** Removes and returns the newest entry, without running its action. */
  pop(): Destination | undefined {
    return this.#entries.pop();
  }
}
