import { ForecourtError, type RequestServices, type Services, type ViewHelpers } from '../../kernel/index.js';
import type { Variables } from '../../views/engine.js';
import type { HelperSet, View } from '../../views/view.js';
import { helperProxy } from '../helper-proxy.js';
import type { HelperEntry, Registry } from '../registry.js';
import { withRecording } from './recording.js';
import { ViewHelper, type ViewHelperClass } from './view-helper.js';

/** Helpers can render templates that call helpers. Renderings overlap, so this counts calls, not depth. */
const maxRunningCalls = 1000;
/** Compiled templates call helpers on the stack. Past this depth a call is deferred, and so gets a fresh stack. */
const maxStackDepth = 20;

/** One view's helpers, each built on first use. */
export class ViewHelperBroker implements HelperSet {
  readonly #registry: Registry<ViewHelperClass>;
  readonly #view: View;
  readonly #singletons: Services;
  readonly #built = new Map<HelperEntry<ViewHelperClass>, ViewHelper>();
  #proxy: ViewHelpers | undefined;
  #running = 0;
  #depth = 0;

  constructor(registry: Registry<ViewHelperClass>, view: View, singletons: Services) {
    this.#registry = registry;
    this.#view = view;
    this.#singletons = singletons;
  }

  get proxy(): ViewHelpers {
    return (this.#proxy ??= helperProxy(this.#registry, (name) => this.instanceOf(name)) as ViewHelpers);
  }

  readonly call = (name: string, positional: unknown[], named?: Variables): unknown => {
    if (this.#running >= maxRunningCalls) {
      const message = `More than ${maxRunningCalls} helper calls are running, the last of them "${name}". End the recursion`;
      throw new ForecourtError('TEMPLATE_LIMIT', message);
    }
    const helper = this.instanceOf(name);
    if (typeof helper.direct !== 'function')
      throw new ForecourtError('HELPER_INVALID', `"${name}" has no direct(). Add it`);
    const args = [...positional];
    if (named) args[Math.max(args.length, helper.direct.length)] = named;
    const result =
      this.#depth < maxStackDepth
        ? this.#invoke(helper, args)
        : Promise.resolve().then(() => this.#invoke(helper, args));
    if (!(result instanceof Promise)) return result;
    this.#running++;
    return result.finally(() => this.#running--);
  };

  #invoke(helper: ViewHelper, args: unknown[]): unknown {
    this.#depth++;
    try {
      return helper.direct(...(args as never[]));
    } finally {
      this.#depth--;
    }
  }

  instanceOf(name: string, module = this.#view.module): ViewHelper {
    const entry = this.#registry.find(name, module);
    const { Helper } = entry;
    const { parent, exchange } = this.#view;
    if (parent && Helper.pageWide) return (parent.helperSet as ViewHelperBroker).instanceOf(name, module);

    let helper = this.#built.get(entry);
    if (!helper) {
      helper = ViewHelper.join(new Helper(exchange?.services ?? (this.#singletons as RequestServices)), this.#view);
      this.#built.set(entry, helper);
    }
    return Helper.pageWide ? withRecording(helper, name, module) : helper;
  }
}
