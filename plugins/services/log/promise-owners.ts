import { promiseHooks } from 'node:v8';

/** Its constructor returns the given object, so a subclass adds its private fields to that object. */
class ReturnsTarget {
  constructor(target: object) {
    return target;
  }
}

/**
 * Records the owner of the code that made each promise. Unlike AsyncLocalStorage before Node 24, it leaves sockets, timers
 * and ticks alone, and so costs nothing to a request that makes no promise.
 */
export class PromiseOwners<Owner> {
  /** The owner of the code that is running. */
  current: Owner | undefined;
  readonly stop: () => void;
  readonly of: (promise: object) => Owner | undefined;
  #willLeave = false;

  constructor() {
    // A private field is much faster than a WeakMap, and unlike a symbol it does not show when a promise is printed.
    class Owned extends ReturnsTarget {
      readonly #owner: Owner;

      constructor(promise: object, owner: Owner) {
        super(promise);
        this.#owner = owner;
      }

      static ownerOf(this: void, promise: object): Owner | undefined {
        return #owner in promise ? promise.#owner : undefined;
      }
    }
    this.of = Owned.ownerOf;
    this.stop = promiseHooks.createHook({
      init: (promise) => void (this.current && new Owned(promise, this.current)),
      before: (promise) => void (this.current = Owned.ownerOf(promise)),
      after: () => void (this.current = undefined),
    }) as () => void;
  }

  /** Sets the owner until the running callback returns. */
  enter(owner: Owner): void {
    this.current = owner;
    if (this.#willLeave) return;
    this.#willLeave = true;
    process.nextTick(this.#leave);
  }

  readonly #leave = (): void => {
    this.#willLeave = false;
    this.current = undefined;
  };
}
