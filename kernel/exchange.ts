import { asValue, type AwilixContainer } from 'awilix';
import type { Context } from 'koa';
import { isShared, type RequestResolver, resolve } from './container.js';
import { Halt, toError } from './errors.js';
import type { Listener, RequestEvent } from './events.js';
import type { Exchange, RequestServices, Services } from './index.js';
import { type Names, Request } from './http/request.js';
import { Response } from './http/response.js';
import { isThenable } from './steps.js';
import { closed } from './http/streams.js';
import type { Wiring } from './wiring.js';

interface Walk {
  stop(exchange: KernelExchange): boolean;
  caught(exchange: KernelExchange, thrown: unknown): void;
}

const none: readonly Listener[] = [];

export class KernelExchange {
  readonly ctx: Context;
  readonly request: Request;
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
  readonly #made: unknown[];
  #scope: AwilixContainer<RequestServices> | undefined;
  #services: RequestServices | undefined;
  #released = false;
  #parent: KernelExchange | undefined;
  #own: readonly string[] | undefined;

  /** @internal */
  constructor(ctx: Context, app: Services['app'], wiring: Wiring) {
    this.ctx = ctx;
    this.request = new Request(ctx);
    this.response = new Response(this);
    this.#app = app;
    this.#wiring = wiring;
    this.#made = new Array<unknown>(wiring.slots.size);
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

  /** Whether the lifecycle is over, but for `send`. */
  get stopped(): boolean {
    return this.escaped !== undefined || this.response.ended;
  }

  /** Whether it stands for a dispatch within another's page, as under the `action` view helper. */
  get isBranch(): boolean {
    return this.#parent !== undefined;
  }

  /** A property that a plugin adds, without making it if nobody has used it yet. */
  peek<Name extends keyof Exchange>(name: Name): Exchange[Name] | undefined {
    const slot = this.#wiring.slots.get(name);
    return slot === undefined ? undefined : (this.#made[slot] as Exchange[Name] | undefined);
  }

  /** @internal */
  get hasDispatcher(): boolean {
    return this.#wiring.hasDispatcher;
  }

  /** An exchange for a dispatch within this request. It shares the scope, and what plugins add but for `own`. */
  branch(ctx: Context, own: readonly string[]): Exchange {
    const branch = new this.#wiring.Exchange(ctx, this.#app, this.#wiring);
    const { path, baseUrl, routeParams, query, body, canonicalise } = this.request;
    Object.assign(branch.request, { path, baseUrl, routeParams, query, body, canonicalise });
    branch.#parent = this;
    branch.#own = own;
    // Those that plugins declare are shared by their own accessors.
    for (const name of Object.keys(this)) {
      if (own.includes(name) || isKernelMember(name)) continue;
      Object.defineProperty(branch, name, {
        get: () => Reflect.get(this, name) as unknown,
        set: (value) => void Reflect.set(this, name, value),
      });
    }
    return branch as Exchange;
  }

  /** Raises a plugin's own request event. The first error rejects, and `until` can stop the listeners early. */
  raise(event: RequestEvent, until?: () => boolean): PromiseLike<void> | undefined {
    const caught = (_: unknown, thrown: unknown): never => {
      throw thrown;
    };
    return this.#walkFrom(0, this.#wiring.listeners.get(event) ?? none, {
      stop: () => this.stopped || until?.() === true,
      caught,
    });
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

  /** @internal Calls an event's listeners in turn. It stays synchronous for as long as they do. */
  walk(event: RequestEvent, how: Walk): PromiseLike<void> | undefined {
    const pending = this.#walkFrom(0, this.#wiring.listeners.get(event) ?? none, how);
    return pending && (this.limitWait?.(pending, event) ?? pending);
  }

  #walkFrom(start: number, listeners: readonly Listener[], how: Walk): PromiseLike<void> | undefined {
    for (let at = start; at < listeners.length && !how.stop(this); at++) {
      try {
        const result = listeners[at]?.(this);
        if (!isThenable(result)) continue;
        const next = (): PromiseLike<void> | undefined => this.#walkFrom(at + 1, listeners, how);
        return Promise.resolve(result).then(next, (thrown) => {
          how.caught(this, thrown);
          return next();
        });
      } catch (thrown) {
        how.caught(this, thrown);
      }
    }
    return undefined;
  }

  /** @internal The lifecycle has ended: dispose the scope once the response has closed too. */
  release(): Promise<void> | undefined {
    this.#released = true;
    const scope = this.#scope;
    return (
      scope &&
      closed(this.ctx).then(() => scope.dispose({ mode: 'SERIAL' }).catch((error) => this.report(toError(error))))
    );
  }

  /** Sends the `error` notification, and leaves the response alone. */
  report(error: Error): void {
    this.#app.services.events.emit('error', { error, exchange: this as KernelExchange as Exchange });
  }

  /** @internal */
  static lazily(
    name: string,
    slot: number,
    make: (exchange: Exchange) => unknown,
  ): PropertyDescriptor & ThisType<KernelExchange> {
    return {
      get() {
        if (this.#own?.includes(name) === false) return Reflect.get(this.#parent as KernelExchange, name) as unknown;
        if (this.#made[slot] === undefined) this.#made[slot] = make(this as Exchange);
        return this.#made[slot];
      },
      set(value) {
        if (this.#own?.includes(name) === false) Reflect.set(this.#parent as KernelExchange, name, value);
        else this.#made[slot] = value;
      },
    };
  }
}

export function isKernelMember(name: string): boolean {
  return (
    name in KernelExchange.prototype || ['ctx', 'request', 'response', 'passes', 'escaped', 'rethrow'].includes(name)
  );
}
