/** A promise that records whether it was awaited. If it was not, its error must be thrown elsewhere. */
class TrackedPromise implements Promise<void> {
  readonly [Symbol.toStringTag] = 'Promise';
  /** Resolves to a list of the error, or to an empty list. It never rejects. */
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

/** Promises that must finish before the request goes on, whether or not their callers await them. */
export class PendingWork {
  #all: TrackedPromise[] = [];

  get isEmpty(): boolean {
    return this.#all.length === 0;
  }

  add(work: Promise<void>): Promise<void> {
    const tracked = new TrackedPromise(work);
    this.#all.push(tracked);
    return tracked;
  }

  /** Waits for all the work, and throws the first error of work that nobody awaited. */
  async settle(): Promise<void> {
    const all = this.#all;
    this.#all = [];
    for (const tracked of all) {
      const errors = await tracked.errors;
      if (errors.length > 0 && !tracked.awaited) throw errors[0];
    }
  }
}
