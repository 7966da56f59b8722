import { expectObject } from '../../../helpers/index.js';
import type { Destination, Request } from '../../../kernel/index.js';

/** Actions that wait to run after the current one, newest first. */
export class ActionStack {
  /** Whether taking an entry drops the params that were set or routed. */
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

  /** Names that are left out are the request's own: as they are now, or with `late`, when the entry's turn comes. */
  push(destination: Destination, { late = false } = {}): void {
    expectObject(destination, "push({ action: 'name' })");
    const now: Destination = late ? {} : this.#request.names;
    // Before routing the names are empty, and those can only be filled in later.
    const { module = now.module || undefined, controller = now.controller || undefined, params } = destination;
    this.#entries.push({ module, controller, action: destination.action ?? (now.action || undefined), params });
  }

  /** Takes the newest entry off, without running it. */
  pop(): Destination | undefined {
    return this.#entries.pop();
  }
}
