import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { ListenOptions } from 'node:net';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { asValue, type AwilixContainer } from 'awilix';
import Koa, { type Context, type Middleware } from 'koa';
import { createRoot, type Registrations, register } from './container.js';
import { Emitter } from './emitter.js';
import { ForecourtError, toError } from './errors.js';
import type { EventBus } from './events.js';
import type { Services } from './index.js';
import { type InjectOptions, type InjectResult, inject } from './inject.js';
import { stateOf } from './koa.js';
import { type Host, lifecycle } from './lifecycle.js';
import type { Plugin } from './plugin.js';
import { PluginStack } from './stack.js';
import { runSteps } from './steps.js';

export interface KernelOptions {
  /** By default APPLICATION_ENV, then NODE_ENV, then `production`. */
  env?: string;
  /** awilix registrations. They win over a plugin's service of the same name. */
  services?: Registrations;
  plugins?: readonly Plugin[];
  /** How many passes the dispatch loop may take. 100 by default. */
  maxPasses?: number;
  /** Builds singletons on first use instead of at boot, so that their mistakes show only then. */
  lazy?: boolean;
}

export function environmentOf({ env }: Pick<KernelOptions, 'env'>): string {
  return env || process.env.APPLICATION_ENV || process.env.NODE_ENV || 'production';
}

export class App {
  readonly env: string;
  readonly container: AwilixContainer<Services> = createRoot();
  /** The singletons, by name. */
  readonly services: Services = this.container.cradle;
  readonly plugins: PluginStack;
  /** The Koa app behind `listen()` and `inject()`, for its `keys` and `proxy` settings. */
  readonly koa: Koa = new Koa();
  readonly #emitter = new Emitter();
  readonly #maxPasses: number;
  readonly #servers: Server[] = [];
  #inFlight = 0;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor({ env, services = {}, maxPasses = 100, lazy = false }: KernelOptions) {
    if (!Number.isInteger(maxPasses) || maxPasses < 1) {
      throw new ForecourtError('CONFIG_INVALID', `maxPasses is ${maxPasses}. Give it a whole number, 1 or more.`);
    }
    this.env = environmentOf({ env });
    this.#maxPasses = maxPasses;
    const events: EventBus = { on: this.on, emit: (event, payload) => this.#emitter.emit(event, payload) };
    this.container.register({ app: asValue(this), env: asValue(this.env), events: asValue(events) });
    for (const [name, resolver] of Object.entries(services)) register(this.container, name, resolver);
    this.plugins = new PluginStack(this.container, this.#emitter, lazy);
    // The lifecycle reports its own errors. What is left for Koa to print is clients that hang up.
    this.koa.use((ctx) => this.#serve(ctx)).silent = true;
  }

  /** Adds a listener among the plugins that have no index, and returns the function that removes it. */
  readonly on: EventBus['on'] = (event, listener) => this.plugins.listen({ [event]: listener });

  /** The app as a guest in another Koa app. Requests that it has no action for go to `next()`. */
  middleware(): Middleware {
    return (ctx, next) => this.#serve(ctx, { next, found: stateOf(ctx) });
  }

  async listen(options: ListenOptions = { port: 0 }): Promise<Server> {
    const handle = this.koa.callback();
    const server = createServer((req, res) => void handle(req, res));
    await once(server.listen(options), 'listening');
    this.#servers.push(server);
    return server;
  }

  /** Sends a request with no socket. */
  async inject(options: InjectOptions): Promise<InjectResult> {
    const handle = this.koa.callback();
    const result = await inject((req, res) => void handle(req, res), options);
    // Lets the server's side close, and with it the request's scope.
    await setImmediate();
    return result;
  }

  /** Stops listening, gives running requests `timeout` milliseconds, then closes plugins and disposes services. */
  close({ timeout = 10_000 } = {}): Promise<void> {
    return (this.#closing ??= this.#close(Date.now() + timeout));
  }

  async #close(deadline: number): Promise<void> {
    let open = this.#servers.length;
    for (const server of this.#servers) server.close(() => open--);
    while (this.#inFlight + open > 0 && Date.now() < deadline) {
      for (const server of this.#servers) server.closeIdleConnections();
      await setTimeout(5);
    }
    for (const server of this.#servers) server.closeAllConnections();
    await this.plugins.closeAll();
    await this.container.dispose({ mode: 'SERIAL' });
  }

  async #serve(ctx: Context, host?: Host): Promise<void> {
    const { wiring } = this.plugins;
    const exchange = new wiring.Exchange(ctx, this, wiring);
    this.#inFlight++;
    try {
      await runSteps(lifecycle(exchange, this.#maxPasses, host));
    } finally {
      const disposal = exchange.release();
      if (disposal) void disposal.then(() => this.#inFlight--);
      else this.#inFlight--;
    }
  }
}

/** Boots the kernel with the given plugins and no others. */
export async function createKernel(options: KernelOptions = {}): Promise<App> {
  const app = new App(options);
  try {
    await app.plugins.register(...(options.plugins ?? []));
    return app;
  } catch (error) {
    await app.close().catch((thrown) => console.error(toError(thrown)));
    throw error;
  }
}
