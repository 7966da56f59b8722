import importedMitt from 'mitt';
import { ForecourtError, suggest, toError } from './errors.js';
import { type EventKind, kernelEvents, type Listener, type RequestEvent } from './events.js';
import type { Events, Exchange } from './index.js';
import type { Entry } from './plugin.js';
import { isThenable } from './steps.js';

// mitt's types describe its CommonJS build.
const mitt = importedMitt as unknown as typeof importedMitt.default;

export type Listeners = ReadonlyMap<string, readonly Listener[]>;

function eventsOf(entries: readonly Entry[]): Map<string, EventKind | 'app'> {
  const declared = entries.flatMap(({ plugin }) => Object.entries(plugin.events ?? {}));
  return new Map([...declared, ...Object.entries(kernelEvents)]);
}

/** Throws for a hook on an unknown event, so that a misspelt access check cannot go unnoticed. */
export function checkHooks(entries: readonly Entry[]): void {
  const events = eventsOf(entries);
  for (const { plugin, hooks } of entries) {
    const stray = Object.keys(hooks).find((event) => !events.has(event));
    if (stray === undefined) continue;
    const message = `"${plugin.name}" listens to "${stray}", which no plugin raises. ${suggest(stray, events.keys())}`;
    throw new ForecourtError('HOOK_UNKNOWN', message);
  }
}

/** Calls the `*` listeners for an awaited event, which does not go through mitt's `emit`. */
export function announce(listeners: Listeners, event: string, payload: unknown): void {
  for (const listener of listeners.get('*') ?? []) listener(event, payload);
}

function onlyInModules(modules: readonly string[], listener: Listener): Listener {
  const names = new Set(modules.map((name) => name.toLowerCase()));
  return (exchange) => names.has((exchange as Exchange).request.module.toLowerCase()) && listener(exchange);
}

/** The app's one mitt emitter, with its listeners in stack order. */
export class Emitter {
  readonly #mitt = mitt<Pick<Events, keyof Events>>();

  /** Replaces every listener, and returns a snapshot of them by event. */
  rewire(entries: readonly Entry[]): Listeners {
    const kinds = eventsOf(entries);
    const wired: Events['wrapListeners'] = [];
    this.#mitt.all.clear();
    for (const { plugin, hooks, booted } of entries) {
      for (const [event, hook] of Object.entries(hooks) as [keyof Events, Listener | undefined][]) {
        const listener = hook?.bind(hooks);
        if (listener && kinds.get(event) === 'notification') this.#mitt.on(event, this.#catchErrors(event, listener));
        if (listener && kinds.get(event) === 'request' && booted) {
          const scoped = plugin.modules ? onlyInModules(plugin.modules, listener) : listener;
          wired.push({ event: event as RequestEvent, plugin, listener: scoped });
        }
      }
    }
    for (const { hooks, booted } of entries) if (booted) hooks.wrapListeners?.(wired);
    for (const { event, listener } of wired) this.#mitt.on(event, listener);
    const listeners = new Map(this.#mitt.all) as Map<string, Listener[]>;
    for (const [event, kind] of listeners.has('*') ? kinds : []) {
      const tell = (exchange: unknown): void => announce(listeners, event, exchange);
      if (kind === 'request') listeners.set(event, [tell, ...(listeners.get(event) ?? [])]);
    }
    return listeners;
  }

  emit<Name extends keyof Events>(event: Name, payload: Events[Name]): void {
    if (event === 'error' && !this.#mitt.all.has('error')) console.error((payload as Events['error']).error);
    this.#mitt.emit(event, payload);
  }

  // mitt lets a throw skip the other listeners, and a rejection end the process.
  #catchErrors(event: string, listener: Listener): Listener {
    return (...args) => {
      const report = (thrown: unknown): void => {
        if ((event === '*' ? args[0] : event) === 'error') console.error(thrown);
        else this.emit('error', { error: toError(thrown) });
      };
      try {
        const result = listener(...args);
        if (isThenable(result)) result.then(undefined, report);
      } catch (thrown) {
        report(thrown);
      }
    };
  }
}
