import { ForecourtError } from '../../kernel/index.js';
import type { RenderContext } from '../engine.js';
import { printers } from '../format.js';

/** Reading the clock costs as much as a simple node does, so compiled code reads it only after this many. */
const nodesBetweenChecks = 256;

/** What the contexts of one rendering share. */
export class Job {
  readonly request: RenderContext;
  readonly print: (value: unknown) => string;
  readonly #maxDepth: number;
  #depth = 0;
  #credit = nodesBetweenChecks;

  constructor(request: RenderContext, maxDepth: number) {
    this.request = request;
    this.print = printers[request.format];
    this.#maxDepth = maxDepth;
  }

  /** Into a partial or a layout. */
  descend(): void {
    if (++this.#depth <= this.#maxDepth) return;
    const message = `Templates nest more than ${this.#maxDepth} deep (maxDepth). End the recursion`;
    throw new ForecourtError('TEMPLATE_LIMIT', message);
  }

  ascend(): void {
    this.#depth--;
  }

  /** A filter, a helper or a getter may take any time, so it brings the next look at the clock closer. */
  spend(): void {
    this.#credit -= nodesBetweenChecks / 16;
  }

  /** Counts a node, and tells whether the clock is due to be read. */
  tick(): boolean {
    if (--this.#credit > 0) return false;
    this.#credit = nodesBetweenChecks;
    return true;
  }
}
