import { asValue, type AwilixContainer } from 'awilix';
import { finishBy } from './close-timeout.js';
import { createRoot, type Registrations, register } from './container.js';
import { Emitter } from './emitter.js';
import { ForecourtError } from './errors.js';
import type { EventBus } from './events.js';
import type { Services } from './index.js';
import type { Plugin } from './plugin.js';
import { PluginStack } from './plugin-stack.js';

/** Options of `createKernel`. */
export interface KernelOptions {
  /** The environment's name. By default APPLICATION_ENV, then NODE_ENV, then `production`. */
  env?: string;
  /** awilix registrations. They win over a plugin's service of the same name. */
  services?: Registrations;
  /** The plugins to boot. */
  plugins?: readonly Plugin[];
  /** How many passes the dispatch loop may take. 100 by default. */
  maxPasses?: number;
  /** Builds singletons on first use instead of at boot, so that their mistakes show only then. */
  lazy?: boolean;
}

/** Returns the name of the environment that an app with these options runs in. */
export function environmentOf({ env }: Pick<KernelOptions, 'env'>): string {
  return env || process.env.APPLICATION_ENV || process.env.NODE_ENV || 'production';
}

/** An application's container, plugins and events. `App` adds the ways to serve it. */
export abstract class AppCore {
  /** The environment's name, such as `production` or `development`. */
  readonly env: string;
  /** The root awilix container. */
  readonly container: AwilixContainer<Services> = createRoot();
  /** The singletons, by name. */
  readonly services: Services = this.container.cradle;
  /** The registered plugins, to list, add or remove. */
  readonly plugins: PluginStack;
  /** @internal */
  readonly maxPasses: number;
  /** @internal */
  protected readonly emitter = new Emitter();

  /** @internal */
  constructor({ env, services = {}, maxPasses = 100, lazy = false }: KernelOptions) {
    if (!Number.isInteger(maxPasses) || maxPasses < 1) {
      throw new ForecourtError('CONFIG_INVALID', `maxPasses is ${maxPasses}. Give it a whole number, 1 or more.`);
    }
    this.env = environmentOf({ env });
    this.maxPasses = maxPasses;
    const events: EventBus = { on: this.on, emit: (event, payload) => this.emitter.emit(event, payload) };
    this.container.register({ app: asValue(this), env: asValue(this.env), events: asValue(events) });
    for (const [name, resolver] of Object.entries(services)) register(this.container, name, resolver);
    this.plugins = new PluginStack(this.container, this.emitter, lazy);
  }

  /** Adds a listener among the plugins that have no index, and returns the function that removes it. */
  readonly on: EventBus['on'] = (event, listener) => this.plugins.listen({ [event]: listener });

  /** @internal Closes the plugins in reverse order, and then disposes the services. */
  protected async dispose(deadline: number): Promise<void> {
    await this.plugins.closeAll(deadline);
    const error = await finishBy(deadline, "A service's disposer", this.container.dispose({ mode: 'SERIAL' }));
    if (error) this.emitter.emit('error', { error });
  }
}
