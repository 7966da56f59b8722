import type { Server } from 'node:http';
import type { ListenOptions } from 'node:net';
import { setImmediate, setTimeout } from 'node:timers/promises';
import Koa, { type Context, type Middleware } from 'koa';
import { AppCore, type KernelOptions } from '../app.js';
import { closeTimeout } from '../close-timeout.js';
import { toError } from '../errors.js';
import { type Host, snapshotOf } from '../http/koa-bridge.js';
import { closed, endEventStream, isStreaming } from '../http/streams.js';
import type { Exchange } from '../index.js';
import { lifecycle } from '../lifecycle.js';
import { runSteps } from '../steps.js';
import { HttpServers } from './http-servers.js';
import { type InjectOptions, type InjectResult, inject } from './inject.js';

/** Options of `app.close()`, all in milliseconds. */
export interface CloseOptions {
  /** How long requests may take to finish, and plugins to close. 10,000 by default. */
  timeout?: number;
  /** How long an idle connection stays open for one more request. 1000 by default. */
  linger?: number;
  /** How long to serve as before, so that a load balancer can see readiness fail. 0 by default. */
  delay?: number;
}

/** A booted application. `createApp` and `createKernel` make one. */
export class App extends AppCore {
  /**
   * The Koa app behind `listen()` and `inject()`, for its `keys` and `proxy` settings.
   * It is silent, because the lifecycle reports its own errors.
   */
  readonly koa: Koa = Object.assign(new Koa(), { silent: true }).use((ctx) => this.#handle(ctx));
  readonly #servers = new HttpServers();
  readonly #running = new Set<Exchange>();
  #injecting = 0;
  #closing: Promise<void> | undefined;
  #endOfTurn: Promise<void> | undefined;

  /** Returns the app as Koa middleware. Requests that it has no action for go to `next()`. */
  middleware(): Middleware {
    return (ctx, next) => this.#handle(ctx, { next, before: snapshotOf(ctx) });
  }

  /** Serves the app on a port of its own, and resolves to the server once it is listening. */
  listen(options: ListenOptions = { port: 0 }): Promise<Server> {
    return this.#servers.listen(this.koa.callback(), options);
  }

  /** Sends a request with no socket, and resolves to the whole response. */
  async inject(options: InjectOptions): Promise<InjectResult> {
    this.#injecting++;
    const result = await inject(this.koa.callback(), options).finally(() => this.#injecting--);
    // Lets the server's side close, and with it the request's scope.
    await setImmediate();
    return result;
  }

  /** Creates the exchange for a Koa context without running the lifecycle, for a tool that raises events itself. */
  createExchange(ctx: Context): Exchange {
    return this.plugins.wiring.createExchange(ctx, this);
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
    // An event stream never finishes by itself. One may also begin while the others drain.
    const ending = setInterval(() => this.#running.forEach(endEventStream), 5);
    const isCutOff = await this.#servers.drain(deadline, linger, () => this.#running.size + this.#injecting > 0);
    clearInterval(ending);
    if (isCutOff) this.emitter.emit('error', { error: closeTimeout('A request') });
    await this.dispose(deadline);
  }

  async #handle(ctx: Context, host?: Host): Promise<void> {
    const exchange = this.createExchange(ctx);
    this.#running.add(exchange);
    try {
      const pending = runSteps(lifecycle(exchange, this.maxPasses, host));
      if (pending) await pending;
    } finally {
      // A stream outlives the lifecycle, and may still need the services.
      const pending = exchange.release() ?? (isStreaming(exchange) && closed(ctx));
      if (pending) void pending.then(() => this.#running.delete(exchange));
      else this.#running.delete(exchange);
    }
    // Requests that arrive together are first all handled and then all sent, which keeps each kind of work in the caches.
    // The first of them does not wait, as it may be the only one.
    if (this.#endOfTurn) await this.#endOfTurn;
    else this.#endOfTurn = setImmediate().then(() => (this.#endOfTurn = undefined));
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
