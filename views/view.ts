import type { Exchange } from '../kernel/index.js';
import type { Variables } from './engine.js';
import type { Views } from './views.js';

/** A promise that notes whether anyone waits for it, and so will hear of its failure. */
class Rendering implements Promise<void> {
  readonly [Symbol.toStringTag] = 'Promise';
  /** Never rejects: it gives the error in a list. */
  readonly errors: Promise<unknown[]>;
  awaited = false;
  readonly #work: Promise<void>;

  constructor(work: Promise<void>) {
    this.#work = work;
    this.errors = work.then(
      () => [],
      (error: unknown) => [error],
    );
  }

  readonly then: Promise<void>['then'] = (onDone, onFailed) => {
    this.awaited = true;
    return this.#work.then(onDone, onFailed);
  };
  readonly catch: Promise<void>['catch'] = (onFailed) => this.then(undefined, onFailed);
  readonly finally: Promise<void>['finally'] = (onEnd) => this.then().finally(onEnd);
}

/** One request's view, shared by its plugins, controllers, scripts and layout. */
export class View {
  readonly variables: Variables = Object.create(null) as Variables;
  readonly #views: Views;
  readonly #exchange: Pick<Exchange, 'request' | 'response'>;
  #pending: Rendering[] = [];

  /** @internal */
  constructor(views: Views, exchange: Pick<Exchange, 'request' | 'response'>) {
    this.#views = views;
    this.#exchange = exchange;
  }

  assign(name: string, value: unknown): void;
  assign(variables: object): void;
  assign(nameOrVariables: string | object, value?: unknown): void {
    if (typeof nameOrVariables === 'string') this.variables[nameOrVariables] = value;
    else Object.assign(this.variables, nameOrVariables);
  }

  /** Renders a script of the current module, such as `wishes/row`, with the variables as they are now. */
  render(script: string, variables?: Variables): Promise<string> {
    return this.#views.render('script', script, this.#exchange.request.module, this.#scope(variables));
  }

  renderLayout(layout: string, variables?: Variables): Promise<string> {
    return this.#views.render('layout', layout, this.#exchange.request.module, this.#scope(variables));
  }

  /** Renders a script into a segment. Its place there is taken at once, so the call need not be awaited. */
  renderInto(segment: string | undefined, script: string): Promise<void> {
    const fill = this.#exchange.response.reserve(segment);
    const rendering = new Rendering(this.render(script).then(fill));
    this.#pending.push(rendering);
    return rendering;
  }

  /** Waits for every `renderInto`, and throws the error of one that nobody awaited. */
  async settle(): Promise<void> {
    const pending = this.#pending;
    this.#pending = [];
    for (const rendering of pending) {
      const errors = await rendering.errors;
      if (errors.length > 0 && !rendering.awaited) throw errors[0];
    }
  }

  // A copy, because later assignments must not reach this render, and `increment` writes to it.
  #scope(variables?: Variables): Variables {
    return Object.assign(Object.create(null) as Variables, this.variables, variables);
  }
}
