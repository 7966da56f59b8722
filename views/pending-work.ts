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

/** Work that lands whether or not its caller awaits it. */
export class PendingWork {
  #all: Rendering[] = [];

  get isEmpty(): boolean {
    return this.#all.length === 0;
  }

  add(work: Promise<void>): Promise<void> {
    const rendering = new Rendering(work);
    this.#all.push(rendering);
    return rendering;
  }

  /** Waits for all of it, and throws the error of any that nobody awaited. */
  async settle(): Promise<void> {
    const all = this.#all;
    this.#all = [];
    for (const rendering of all) {
      const errors = await rendering.errors;
      if (errors.length > 0 && !rendering.awaited) throw errors[0];
    }
  }
}
