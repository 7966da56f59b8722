import { type Exchange, ForecourtError, type Helpers } from '../../kernel/index.js';
import { PendingWork } from '../../views/pending-work.js';
import { helperProxy } from '../helper-proxy.js';
import { RequestBound } from '../request-bound.js';
import type { ActionHelper, CurrentController } from './action-helper.js';
import type { HelperEntry, HelperHook, HelperRegistry, HookedHelpers } from './registry.js';

declare module '../../kernel/index.js' {
  interface Exchange {
    /** The action helpers, each built when it is first used. */
    readonly helpers: Helpers;
    /** Builds the request's action helpers, and runs their hooks. */
    readonly helperBroker: HelperBroker;
  }
}

const hooks: readonly HelperHook[] = ['init', 'preDispatch', 'postDispatch'];

/** One request's helpers: it builds each on first use, and runs their hooks for the dispatcher. */
export class HelperBroker {
  readonly #registry: HelperRegistry;
  readonly #exchange: Exchange;
  readonly #built = new Map<HelperEntry, ActionHelper>();
  #controller: CurrentController | undefined;
  #hooked: HookedHelpers | undefined;
  #pending: PendingWork | undefined;

  constructor(registry: HelperRegistry, exchange: Exchange) {
    this.#registry = registry;
    this.#exchange = exchange;
  }

  /** The controller of the current pass, if there is one. */
  get controller(): CurrentController | undefined {
    return this.#controller;
  }

  /** For a dispatcher: sets the running controller, and selects the helpers whose hooks run for it. */
  attend(controller: CurrentController, module: string): void {
    this.#controller = controller;
    this.#hooked = this.#registry.hookedIn(module);
  }

  /**
   * Makes the helpers' next hooks wait for some work, so that it finishes or fails even if the action does not await
   * it.
   */
  track(work: Promise<void>): Promise<void> {
    return (this.#pending ??= new PendingWork()).add(work);
  }

  /** For a dispatcher: runs one hook of each helper that has it, and stays synchronous for as long as they do. */
  run(hook: HelperHook): Promise<void> | undefined {
    return this.#runFrom(0, hook);
  }

  #runFrom(from: number, hook: HelperHook): Promise<void> | undefined {
    if (this.#pending?.isEmpty === false) return this.#pending.settle().then(() => this.#runFrom(from, hook));
    const entries = this.#hooked?.[hook];
    for (let at = from; entries && at < entries.length && !this.#exchange.stopped; at++) {
      const result = this.#instanceOf(entries[at] as HelperEntry)[hook]?.();
      if (result !== undefined) return Promise.resolve(result).then(() => this.#runFrom(at + 1, hook));
    }
    return undefined;
  }

  /** Creates the object that `exchange.helpers` holds, with each helper as a property. */
  createProxy(): Helpers {
    return helperProxy(this.#registry, (name) =>
      this.#instanceOf(this.#registry.find(name, this.#exchange.request.module)),
    ) as Helpers;
  }

  #instanceOf(entry: HelperEntry): ActionHelper {
    let helper = this.#built.get(entry);
    if (!helper) {
      helper = RequestBound.join(new entry.Helper(this.#exchange.services), this.#exchange);
      for (const hook of hooks) if (helper[hook] && !(hook in entry.Helper.prototype)) throw hookAsField(entry, hook);
      this.#built.set(entry, helper);
    }
    return helper;
  }
}

function hookAsField({ name }: HelperEntry, hook: HelperHook): ForecourtError {
  return new ForecourtError('HELPER_INVALID', `"${name}" has ${hook} as a field, which never runs. Make it a method.`);
}
