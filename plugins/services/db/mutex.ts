/** Lets one task at a time use a resource, in order of arrival. */
export class Mutex {
  readonly #waiting: ((unlock: () => void) => void)[] = [];
  #isLocked = false;

  /** Takes the lock if it is free, and returns the function that releases it. */
  tryLock(): (() => void) | undefined {
    if (this.#isLocked) return undefined;
    this.#isLocked = true;
    return this.#unlock;
  }

  /** Waits for the lock, and returns the function that releases it, to be called once. */
  async lock(): Promise<() => void> {
    return this.tryLock() ?? new Promise((resolve) => this.#waiting.push(resolve));
  }

  readonly #unlock = (): void => {
    const next = this.#waiting.shift();
    if (next) next(this.#unlock);
    else this.#isLocked = false;
  };
}
