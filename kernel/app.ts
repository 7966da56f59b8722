import type { RequestListener, Server } from 'node:http';
import type { ListenOptions } from 'node:net';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { asValue, type AwilixContainer } from 'awilix';
import Koa, { type Context, type Middleware } from 'koa';
import { byDeadline, type CloseOptions, overdue } from './close-timeout.js';
import { createRoot, type Registrations, register } from './container.js';
import { Emitter } from './emitter.js';
import { ForecourtError, toError } from './errors.js';
import type { EventBus } from './events.js';
import type { KernelExchange } from './exchange.js';
import type { Services } from './index.js';
import { type InjectOptions, type InjectResult, inject } from './serving/inject.js';
import { stateOf } from './http/koa-bridge.js';
import { type Host, lifecycle } from './lifecycle.js';
import type { Plugin } from './plugin.js';
import { Servers } from './serving/http-servers.js';
import { PluginStack } from './plugin-stack.js';
import { standalone } from './serving/standalone.js';
import { runSteps } from './steps.js';
import { closed, endEventStream, isStreaming } from './http/streams.js';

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

/** The environment that an app with these options has. */
export function environmentOf({ env }: Pick<KernelOptions, 'env'>): string {
  return env || process.env.APPLICATION_ENV || process.env.NODE_ENV || 'production';
}

/** A booted application. `createApp` and `createKernel` make one. */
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
  readonly #servers = new Servers();
  readonly #running = new Set<KernelExchange>();
  #injecting = 0;
  #closing: Promise<void> | undefined;
  #turn: Promise<void> | undefined;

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
    return async (ctx, next) => {
      const pending = this.#serve(ctx, { next, found: stateOf(ctx) });
      if (pending) await pending;
      // As when it serves alone, the answers to requests that arrived together leave together.
      await this.#endOfTurn();
    };
  }

  listen(options: ListenOptions = { port: 0 }): Promise<Server> {
    return this.#servers.listen(this.#listener(), options);
  }

  /** Sends a request with no socket. */
  async inject(options: InjectOptions): Promise<InjectResult> {
    this.#injecting++;
    const result = await inject(this.#listener(), options).finally(() => this.#injecting--);
    // Lets the server's side close, and with it the request's scope.
    await setImmediate();
    return result;
  }

  /** Whether `close()` has been called. */
  get isClosing(): boolean {
    return this.#closing !== undefined;
  }

  /** Stops listening, lets running requests finish, then closes plugins in reverse order and disposes services. */
  close(options: CloseOptions = {}): Promise<void> {
    return (this.#closing ??= this.#close(options));
  }

  async #close({ timeout = 10_000, linger = 1000, delay = 0 }: CloseOptions): Promise<void> {
    await (delay > 0 && setTimeout(delay));
    const deadline = Date.now() + timeout;
    const report = (what: string): void => this.#emitter.emit('error', { error: overdue(what) });
    // An event stream never finishes by itself. One may also begin while the others drain.
    const ending = setInterval(() => this.#running.forEach(endEventStream), 5);
    const isCutOff = await this.#servers.drain(deadline, linger, () => this.#running.size + this.#injecting > 0);
    clearInterval(ending);
    if (isCutOff) report('A request');
    await this.plugins.closeAll(deadline);
    if (!(await byDeadline(deadline, this.container.dispose({ mode: 'SERIAL' })))) report("A service's disposer");
  }

  #endOfTurn(): Promise<void> {
    return (this.#turn ??= setImmediate().then(() => (this.#turn = undefined)));
  }

  #listener(): RequestListener {
    return standalone(this.koa, (ctx) => this.#serve(ctx));
  }

  /** Gives no promise for a request that never waited. */
  #serve(ctx: Context, host?: Host): Promise<void> | undefined {
    const { wiring } = this.plugins;
    const exchange = new wiring.Exchange(ctx, this, wiring);
    let pending: Promise<void> | undefined;
    this.#running.add(exchange);
    try {
      return (pending = runSteps(lifecycle(exchange, this.#maxPasses, host))?.finally(() => this.#release(exchange)));
    } finally {
      if (!pending) this.#release(exchange);
    }
  }

  #release(exchange: KernelExchange): void {
    // A stream outlives the lifecycle, and may still need the services.
    const pending = exchange.release() ?? (isStreaming(exchange) ? closed(exchange.ctx) : undefined);
    if (pending) void pending.then(() => this.#running.delete(exchange));
    else this.#running.delete(exchange);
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
