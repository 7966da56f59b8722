import { AsyncLocalStorage } from 'node:async_hooks';
import { randomIds } from '../random-ids.js';

/** Makes requests' ids, and knows on whose behalf code runs. */
export class RequestIds {
  #storage: AsyncLocalStorage<string> | undefined;
  readonly next = randomIds();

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
