import { type Exchange, ForecourtError, type Request, type Response } from '../kernel/index.js';

/** What controllers and action helpers share: once built, each belongs to one exchange. */
export class RequestBound {
  #exchange: Exchange | undefined;

  /** For a dispatcher: gives a new controller its request. */
  static join<Joining extends RequestBound>(participant: Joining, exchange: Exchange): Joining {
    participant.#exchange = exchange;
    return participant;
  }

  get exchange(): Exchange {
    if (this.#exchange) return this.#exchange;
    const message = `${this.constructor.name} used its request while it was being built. Move that code to init().`;
    throw new ForecourtError('TOO_EARLY', message);
  }

  get request(): Request {
    return this.exchange.request;
  }

  get response(): Response {
    return this.exchange.response;
  }

  /** A property of the exchange that is there only while `plugin` is registered. */
  protected provided<Name extends keyof Exchange>(name: Name, plugin: string): Exchange[Name] {
    if (name in this.exchange) return this.exchange[name];
    throw new ForecourtError('PLUGIN_MISSING', `${this.constructor.name} used "${name}". Register "${plugin}" for it.`);
  }
}
