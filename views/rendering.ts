/** A promise that notes whether anyone waits for it, and so will hear of its failure. */
export class Rendering implements Promise<void> {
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
