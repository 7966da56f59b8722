import { type Exchange, ForecourtError, type Request, type Response } from '../kernel/index.js';

/** The base class of controllers and action helpers, each of which belongs to one request. */
export class RequestBound {
  #exchange: Exchange | undefined;

  /** For a dispatcher: binds a new controller to its request. */
  static join<Joining extends RequestBound>(instance: Joining, exchange: Exchange): Joining {
    instance.#exchange = exchange;
    return instance;
  }

  /** All the state of the current request. It cannot be used in a constructor. */
  get exchange(): Exchange {
    if (this.#exchange) return this.#exchange;
    const message = `${this.constructor.name} used its request while it was being built. Move that code to init().`;
    throw new ForecourtError('TOO_EARLY', message);
  }

  /** The current request. */
  get request(): Request {
    return this.exchange.request;
  }

  /** The current response. */
  get response(): Response {
    return this.exchange.response;
  }

  /** Returns a property that `plugin` adds to the exchange, and throws if that plugin is not registered. */
  protected provided<Name extends keyof Exchange>(name: Name, plugin: string): Exchange[Name] {
    if (name in this.exchange) return this.exchange[name];
    throw new ForecourtError('PLUGIN_MISSING', `${this.constructor.name} used "${name}". Register "${plugin}" for it.`);
  }
}
