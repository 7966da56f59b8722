import { asFunction, type AwilixContainer } from 'awilix';
import { finishBy } from './close-timeout.js';
import { buildSingletons, explain, register, resolve } from './container.js';
import { announce, checkHooks, type Emitter } from './emitter.js';
import { ForecourtError, suggest, toError } from './errors.js';
import type { Hooks } from './events.js';
import type { Wiring } from './exchange.js';
import type { Services } from './index.js';
import { sortPlugins } from './plugin-order.js';
import { type Entry, invalidPlugin, type Plugin, prepare } from './plugin.js';
import { wire } from './wiring.js';

type Registered = Plugin & { stackIndex: number | undefined; listensTo: readonly string[] };

/** The registered plugins, in running order. A change that throws leaves the stack as it was. */
export class PluginStack {
  /** @internal */
  wiring: Wiring = wire([], new Map());
  readonly #root: AwilixContainer<Services>;
  readonly #emitter: Emitter;
  readonly #appServices: readonly string[];
  readonly #lazy: boolean;
  #entries: readonly Entry[] = [];
  #bareListeners = 0;

  /** @internal */
  constructor(root: AwilixContainer<Services>, emitter: Emitter, lazy: boolean) {
    this.#lazy = lazy;
    this.#root = root;
    this.#emitter = emitter;
    this.#appServices = Object.keys(root.registrations);
  }

  /** Returns the plugins in running order, each with its stack index and the events that it listens to. */
  list(): Registered[] {
    return this.#entries
      .filter(({ bare }) => !bare)
      .map(({ plugin, stackIndex, hooks }) => {
        const listensTo = Object.keys(hooks).filter((event) => hooks[event as keyof Hooks]);
        // Not enumerable, so that a copy of one can still be registered.
        return Object.defineProperty({ ...plugin, stackIndex }, 'listensTo', { value: listensTo }) as Registered;
      });
  }

  /** Returns the plugin with this name, if it is registered. */
  get(name: string): Registered | undefined {
    return this.list().find((plugin) => plugin.name === name);
  }

  /** Whether a plugin with this name is registered. */
  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** Whether a plugin enforces an annotation in the given module. Without a module, any module counts. */
  enforces(annotation: string, module?: string): boolean {
    return this.#entries.some(
      ({ plugin: { enforces, modules } }) =>
        enforces?.includes(annotation) &&
        (module === undefined || !modules || modules.some((it) => it.toLowerCase() === module)),
    );
  }

  /** Checks the plugins, builds their services and runs their `boot` hooks. Requests reach them only after that. */
  async register(...plugins: Plugin[]): Promise<void> {
    const added = await Promise.all(plugins.map(prepare));
    const taken = new Set([...this.#appServices, ...this.#entries.flatMap((entry) => Object.keys(entry.services))]);
    const services = added.flatMap((entry) => Object.entries(entry.services)).filter(([name]) => !taken.has(name));
    this.#change([...this.#entries, ...added]);
    const batch = this.#entries.filter((entry) => added.includes(entry));
    try {
      for (const [name, resolver] of services) register(this.#root, name, resolver);
      for (const { plugin } of batch) await plugin.setup?.(this.#root.cradle);
      if (!this.#lazy) await buildSingletons(this.#root, [...services.map(([name]) => name), ...this.#appServices]);
      for (const entry of batch) entry.hooks = this.#resolveHooks(entry);
      this.#change(this.#entries);
      announce(this.wiring.listeners, 'boot', this.#root.cradle);
      for (const entry of batch) {
        await entry.hooks.boot?.(this.#root.cradle);
        entry.booted = true;
      }
      announce(this.wiring.listeners, 'postBoot', this.#root.cradle);
      for (const entry of batch) await entry.hooks.postBoot?.(this.#root.cradle);
    } catch (error) {
      await this.#close(batch);
      this.#entries = this.#entries.filter((entry) => !batch.includes(entry));
      throw explain(error);
    } finally {
      this.#wire();
    }
  }

  /** Takes a plugin out of the stack and runs its `close` hook. Its services stay in the container. */
  async unregister(name: string): Promise<void> {
    const leaving = this.#entries.filter(({ plugin }) => plugin.name === name);
    if (leaving.length === 0) {
      const names = this.list().map((plugin) => plugin.name);
      throw new ForecourtError('PLUGIN_MISSING', `"${name}" is not registered. ${suggest(name, names)}`);
    }
    this.#change(this.#entries.filter((entry) => !leaving.includes(entry)));
    await this.#close(leaving);
  }

  /** @internal */
  listen(hooks: Hooks): () => void {
    const plugin = { name: `listener ${++this.#bareListeners}` };
    const entry: Entry = { plugin, stackIndex: undefined, services: {}, exchange: {}, hooks, booted: true, bare: true };
    this.#change([...this.#entries, entry]);
    return () => this.#change(this.#entries.filter((other) => other !== entry));
  }

  /** @internal */
  async closeAll(deadline: number): Promise<void> {
    announce(this.wiring.listeners, 'close', this.#root.cradle);
    await this.#close(this.#entries, deadline);
  }

  #change(entries: readonly Entry[]): void {
    const ordered = sortPlugins(entries);
    checkHooks(ordered);
    this.#entries = ordered;
    this.#wire();
  }

  #wire(): void {
    this.wiring = wire(this.#entries, this.#emitter.rewire(this.#entries));
  }

  #resolveHooks({ plugin, options }: Entry): Hooks {
    // Built as a singleton, so that awilix throws if the hooks ask for a service that lives for one request.
    const name = `plugin ${plugin.name}`;
    const build = (services: Services): unknown => (plugin.hooks ? plugin.hooks(services, options as never) : {});
    register(this.#root, name, asFunction(build).singleton());
    const hooks = resolve(this.#root, name) as Hooks | undefined;
    const plain = hooks && [Object.prototype, null].includes(Object.getPrototypeOf(hooks) as null);
    if (plain && Object.values(hooks).every((hook) => hook === undefined || typeof hook === 'function')) return hooks;
    throw invalidPlugin(plugin.name, 'must return a plain object of functions from "hooks". Do async work in "boot".');
  }

  async #close(entries: readonly Entry[], deadline = Infinity): Promise<void> {
    for (const { plugin, hooks, booted } of entries.toReversed()) {
      try {
        const closing = booted && hooks.close?.(this.#root.cradle);
        const timeout = closing ? await finishBy(deadline, `The close hook of "${plugin.name}"`, closing) : undefined;
        if (timeout) throw timeout;
      } catch (thrown) {
        this.#emitter.emit('error', { error: toError(thrown) });
      }
    }
  }
}
