import type { Place } from './php-source.js';
import { alternativesOf, entriesOf, Instance, isArray, textOf, type Value } from './php-values.js';
import { routeLines, settingLines, Unprintable } from './route-config.js';
import type { Call } from './trace-listener.js';

/** A route that PHP code adds, or a file or list of them. */
export interface CodeRoute extends Place {
  /** Absent where the name is computed, and for a file. */
  readonly name?: string;
  /** The equivalent lines of application.ini. Empty if there are none. */
  readonly config: readonly string[];
  /** Why there is no equivalent config. */
  readonly reason?: string;
  /** The config file from which `addConfig` takes routes. */
  readonly source?: string;
  readonly isConditional: boolean;
  /** Whether PHP adds it after the routes of its config, and so tries it before them. */
  readonly isAfterConfig: boolean;
}

const chainClass = 'Zend_Controller_Router_Route_Chain';

/** Collects the routes that start-up code adds, in the order in which the router would hold them. */
export class CodeRoutes {
  readonly #routes = new Map<string | symbol, CodeRoute>();
  readonly #instances = new Map<string, Value>();
  #isAfterConfig = false;

  get all(): CodeRoute[] {
    return [...this.#routes.values()];
  }

  /** Notes that ZF1 has now added the routes of the config. */
  passConfig(): void {
    this.#isAfterConfig = true;
  }

  /** Hears a call, and returns its result if that is a route. */
  call(call: Call): Value {
    const { name, receiver, args } = call;
    const [first, second] = args;
    if (name === 'addroute') this.#addRoute(textOf(first), second, call);
    else if (name === 'addroutes') {
      if (!isArray(first)) this.#addRoute(undefined, undefined, call);
      else for (const [key, route] of first) this.#addRoute(key, route, call);
    } else if (name === 'addconfig') this.#addConfig(first, second, call);
    else if (name === 'removeroute' && !call.isConditional) this.#routes.delete(textOf(first) ?? '');
    else if (name === 'removedefaultroutes')
      this.#add(undefined, call, () => ['resources.router.removeDefaultRoutes = true']);
    else if (name === 'getroute') return this.#instances.get(textOf(first) ?? '');
    else if (name === 'chain' && receiver instanceof Instance) {
      // A chain grows, and any other route makes a new chain.
      if (receiver.className.toLowerCase() === chainClass.toLowerCase()) return receiver;
      const chain = new Instance(chainClass, [], call);
      chain.calls.push({ method: 'chain', args: [receiver] }, { method: 'chain', args });
      return chain;
    }
    return undefined;
  }

  #addRoute(name: string | undefined, route: Value, call: Call): void {
    if (name !== undefined) this.#instances.set(name, route);
    this.#add(name, call, () => routeLines(name, route));
  }

  #addConfig(config: Value, section: Value, call: Call): void {
    const known = alternativesOf(config).find((it) => it instanceof Instance);
    const [content] = known?.args ?? [];
    const routes = isArray(content) && typeof section === 'string' ? content.get(section) : content;
    if (typeof content === 'string') this.#add(undefined, call, () => [], content);
    else if (known !== config || !isArray(routes)) this.#addRoute(undefined, undefined, call);
    else for (const [name, route] of entriesOf(routes)) this.#add(name, call, () => settingLines([name], route));
  }

  #add(name: string | undefined, { file, line, isConditional }: Call, lines: () => string[], source?: string): void {
    // A name that is used again keeps its position, as in PHP's arrays. Under a condition, either route may count.
    const key = name === undefined || (isConditional && this.#routes.has(name)) ? Symbol() : name;
    const isAfterConfig = this.#routes.get(key)?.isAfterConfig ?? this.#isAfterConfig;
    const route = { name, file, line, source, isConditional, isAfterConfig };
    try {
      this.#routes.set(key, { ...route, config: lines() });
    } catch (error) {
      if (!(error instanceof Unprintable)) throw error;
      this.#routes.set(key, { ...route, config: [], reason: error.message });
    }
  }
}
