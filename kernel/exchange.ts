import { asValue, type AwilixContainer } from 'awilix';
import type { Context } from 'koa';
import { isShared, type RequestResolver, resolve } from './container.js';
import type { Listeners } from './emitter.js';
import { toError } from './errors.js';
import type { RequestEvent } from './events.js';
import { Halt } from './http/errors.js';
import type { Exchange, RequestServices, Services } from './index.js';
import { type Names, Request } from './http/request.js';
import { Response } from './http/response.js';
import { isThenable } from './steps.js';
import { closed } from './http/streams.js';

/** The plugin stack at one moment. A request keeps the one that it began with. */
export interface Wiring {
  readonly listeners: Listeners;
  /** Where an exchange keeps each property that plugins add. */
  readonly slots: ReadonlyMap<string, number>;
  readonly hasDispatcher: boolean;
  createExchange(ctx: Context, app: Services['app']): Exchange;
}

type Accessors = PropertyDescriptor & ThisType<KernelExchange>;
type OnError = typeof collect;
type IsDone = typeof isStopped;

const collect = (exchange: Exchange, thrown: unknown): void => exchange.fail(thrown);
const isStopped = (exchange: Exchange): boolean => exchange.stopped;
const rethrow: OnError = (_, thrown) => {
  throw thrown;
};

/** The state of one request that the kernel itself keeps. Plugins add the rest. */
export class KernelExchange {
  /** Koa's context. */
  readonly ctx: Context;
  /** What the client asked for, and the action that it is routed to. */
  readonly request: Request;
  /** The response that is being built. */
  readonly response: Response;
  /** The names with which each pass of the dispatch loop began. */
  readonly passes: Readonly<Names>[] = [];
  /** The error that left the lifecycle, if one did. */
  escaped: Error | undefined;
  /** Whether that error then travels up the host's chain. */
  rethrow = false;
  /** Whether there is an action for the request's names. The dispatcher adds it. */
  declare isDispatchable?: () => boolean;
  /** Wraps each wait for an event's hooks, and may end it early. A deadline plugin adds it. */
  declare limitWait?: (pending: PromiseLike<void>, event: RequestEvent) => PromiseLike<void>;
  readonly #app: Services['app'];
  readonly #wiring: Wiring;
  readonly #values: unknown[];
  #scope: AwilixContainer<RequestServices> | undefined;
  #services: RequestServices | undefined;
  #released = false;
  #parent: KernelExchange | undefined;
  #own: readonly string[] | undefined;

  /** @internal */
  constructor(ctx: Context, app: Services['app'], wiring: Wiring) {
    this.ctx = ctx;
    this.request = new Request(ctx);
    this.response = new Response(this as KernelExchange as Exchange);
    this.#app = app;
    this.#wiring = wiring;
    this.#values = new Array<unknown>(wiring.slots.size);
  }

  /** The request's awilix scope, made on first use. */
  get scope(): AwilixContainer<RequestServices> {
    if (this.#scope || this.#parent) return this.#scope ?? (this.#parent as KernelExchange).scope;
    this.#scope = this.#app.container.createScope<RequestServices>().register('exchange', asValue(this));
    if (this.#released) void this.release();
    return this.#scope;
  }

  /** The services by name. Singletons come from the root, so only a scoped service costs a scope. */
  get services(): RequestServices {
    return (this.#services ??= new Proxy(this, KernelExchange.#cradle) as unknown as RequestServices);
  }

  static readonly #cradle: ProxyHandler<KernelExchange> = {
    get(exchange, name) {
      const root = exchange.#app.container;
      const resolver: RequestResolver | null = root.getRegistration(name);
      if (resolver?.forExchange) return resolver.forExchange(exchange as Exchange);
      const built = resolver?.lifetime === 'SINGLETON' && root.cache.get(name);
      if (built) return built.value as unknown;
      return resolve(!(exchange.#parent ?? exchange).#scope && isShared(resolver) ? root : exchange.scope, name);
    },
  };

  /** Whether the lifecycle has stopped, so that only `send` still runs. */
  get stopped(): boolean {
    return this.escaped !== undefined || this.response.ended;
  }

  /** Whether this is the exchange of an action that is embedded in a page, as by the `action` view helper. */
  get isBranch(): boolean {
    return this.#parent !== undefined;
  }

  /** Returns a property that a plugin adds, or `undefined` if nothing has used it yet. It never creates one. */
  peek<Name extends keyof Exchange>(name: Name): Exchange[Name] | undefined {
    const slot = this.#wiring.slots.get(name);
    return slot === undefined ? undefined : (this.#values[slot] as Exchange[Name] | undefined);
  }

  /** @internal */
  get hasDispatcher(): boolean {
    return this.#wiring.hasDispatcher;
  }

  /** Creates an exchange for an embedded action. It shares the scope, and the plugins' properties except those in `own`. */
  branch(ctx: Context, own: readonly string[]): Exchange {
    const branch = this.#wiring.createExchange(ctx, this.#app);
    const { path, baseUrl, routeParams, query, body, canonicalise } = this.request;
    Object.assign(branch.request, { path, baseUrl, routeParams, query, body, canonicalise });
    branch.#parent = this;
    branch.#own = own;
    // Undeclared properties. Those that plugins declare are shared by their accessors.
    for (const name of Object.keys(this)) {
      if (own.includes(name) || isKernelMember(name)) continue;
      Object.defineProperty(branch, name, {
        get: () => Reflect.get(this, name) as unknown,
        set: (value) => void Reflect.set(this, name, value),
      });
    }
    return branch;
  }

  /** Raises a plugin's own request event. The first error rejects, and `until` can stop the listeners early. */
  raise(event: RequestEvent, until?: () => boolean): PromiseLike<void> | undefined {
    return this.#callListeners(event, 0, rethrow, () => this.stopped || until?.() === true);
  }

  /** Resolves when the response is over: sent, or abandoned by the client. */
  closed(): Promise<void> {
    return closed((this.#parent ?? this).ctx);
  }

  /** Collects an error in `response.exceptions` and sends the `error` notification. */
  fail(thrown: unknown): void {
    if (thrown instanceof Halt) return;
    const error = toError(thrown);
    // Once the response has ended it stands, and the error is only reported.
    if (!this.response.ended) this.response.exceptions.push(error);
    this.report(error);
  }

  /** Stops the lifecycle at once: only `send` still runs. With `rethrow` the error then travels up the host's chain. */
  escape(error: Error, { rethrow = false } = {}): void {
    this.escaped ??= error;
    this.rethrow ||= rethrow;
  }

  /** @internal Calls an event's listeners in order. Returns a promise only if one of them was asynchronous. */
  walk(event: RequestEvent, onError: OnError = collect, isDone: IsDone = isStopped): PromiseLike<void> | undefined {
    const pending = this.#callListeners(event, 0, onError, isDone);
    return pending && (this.limitWait?.(pending, event) ?? pending);
  }

  #callListeners(event: RequestEvent, from: number, onError: OnError, isDone: IsDone): PromiseLike<void> | undefined {
    const exchange = this as KernelExchange as Exchange;
    const listeners = this.#wiring.listeners.get(event);
    for (let at = from; listeners && at < listeners.length && !isDone(exchange); at++) {
      try {
        const result = listeners[at]?.(exchange);
        if (!isThenable(result)) continue;
        const next = (): PromiseLike<void> | undefined => this.#callListeners(event, at + 1, onError, isDone);
        return Promise.resolve(result).then(next, (thrown) => {
          onError(exchange, thrown);
          return next();
        });
      } catch (thrown) {
        onError(exchange, thrown);
      }
    }
    return undefined;
  }

  /** Disposes the request's services once the response has closed. Call it for an exchange from `app.createExchange`. */
  release(): Promise<void> | undefined {
    this.#released = true;
    return this.#scope && this.#disposeScope(this.#scope);
  }

  async #disposeScope(scope: AwilixContainer): Promise<void> {
    await closed(this.ctx);
    await scope.dispose({ mode: 'SERIAL' }).catch((error) => this.report(toError(error)));
  }

  /** Sends the `error` notification, and leaves the response alone. */
  report(error: Error): void {
    this.#app.services.events.emit('error', { error, exchange: this as KernelExchange as Exchange });
  }

  /** @internal The accessors of a property that a plugin adds, which is created on first use. */
  static lazyProperty(name: string, slot: number, create: (exchange: Exchange) => unknown): Accessors {
    return {
      get() {
        if (this.#own?.includes(name) === false) return Reflect.get(this.#parent as KernelExchange, name) as unknown;
        if (this.#values[slot] === undefined) this.#values[slot] = create(this as Exchange);
        return this.#values[slot];
      },
      set(value) {
        if (this.#own?.includes(name) === false) Reflect.set(this.#parent as KernelExchange, name, value);
        else this.#values[slot] = value;
      },
    };
  }
}

const fields = ['ctx', 'request', 'response', 'passes', 'escaped', 'rethrow'];
export const isKernelMember = (name: string): boolean => name in KernelExchange.prototype || fields.includes(name);
