import type { Services } from '../../kernel/index.js';
import { optionalService } from './optional-services.js';

declare module '../../kernel/index.js' {
  interface Services {
    /** Collects what `requireSharedStore` is told. A program that runs several processes registers it. */
    'forecourt:memoryStores'?: MemoryStoreUse[];
  }
}

/** State that a plugin keeps in one process's memory, and how to share it. */
export interface MemoryStoreUse {
  /** What is kept, to begin a line of the error, such as `Sessions`. */
  readonly name: string;
  /** A sentence with the setting that moves it to a shared store. */
  readonly fix: string;
  /** Whether the application uses the store. It is called once all plugins have booted. True by default. */
  when?(): boolean;
}

/**
 * Stops `forecourt start` with more than one worker, because each would have its own copy of this store. Call it during
 * the boot. With one process it does nothing.
 *
 * @example
 * if (store === 'memory') requireSharedStore(services, { name: 'Carts', fix: 'Set resources.cart.store = redis.' });
 */
export function requireSharedStore(services: Pick<Services, 'container'>, use: MemoryStoreUse): void {
  optionalService(services, 'forecourt:memoryStores')?.push(use);
}
