/** Lets one task at a time use a resource, in order of arrival. */
export class Mutex {
  #last: Promise<void> = Promise.resolve();

  /** Waits for the lock, and returns the function that releases it. */
  lock(): Promise<() => void> {
    const previous = this.#last;
    let unlock: () => void;
    this.#last = new Promise((resolve) => (unlock = resolve));
    return previous.then(() => unlock);
  }
}
