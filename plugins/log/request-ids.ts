import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';

/** Makes requests' ids, and knows on whose behalf code runs. */
export class RequestIds {
  #storage: AsyncLocalStorage<string> | undefined;
  #stock = '';

  /** Drawn in bulk, as one call for each would cost more than routing does. */
  next(): string {
    this.#stock ||= randomBytes(16 * 256).toString('hex');
    const id = this.#stock.slice(0, 32);
    this.#stock = this.#stock.slice(32);
    return id;
  }

  get current(): string | undefined {
    return this.#storage?.getStore();
  }

  /** Following requests through their promises slows all of them, so it waits until something needs it. */
  follow(): void {
    this.#storage ??= new AsyncLocalStorage();
  }

  enter(id: string): void {
    this.#storage?.enterWith(id);
  }

  close(): void {
    this.#storage?.disable();
  }
}
