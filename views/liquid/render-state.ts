import { ForecourtError } from '../../kernel/index.js';
import type { RenderContext } from '../engine.js';
import { printers } from '../format.js';

/** Reading the clock costs as much as a simple node does, so compiled code reads it only after this many. */
export const nodesBetweenChecks = 256;

/** The state that all of liquidjs's contexts share during one rendering. */
export class RenderState {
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

  /** Counts entering a partial or a layout, and throws if they nest too deeply. */
  descend(): void {
    if (++this.#depth <= this.#maxDepth) return;
    const message = `Templates nest more than ${this.#maxDepth} deep (maxDepth). End the recursion`;
    throw new ForecourtError('TEMPLATE_LIMIT', message);
  }

  ascend(): void {
    this.#depth--;
  }

  /** Counts work, in simple nodes, and returns whether to check the time limit. */
  spend(cost: number): boolean {
    if ((this.#credit -= cost) > 0) return false;
    this.#credit = nodesBetweenChecks;
    return true;
  }
}
