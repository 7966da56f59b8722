import type { Outline } from '../../../../../views/index.js';
import type { TemplateFact } from '../facts.js';
import { type Shape, union } from './shapes.js';
import type { Variables } from './variables.js';
import type { Site } from './verdicts.js';

/** The variables at one point of a walk. A script shares it with what it includes, and with its layout. */
export class Scope {
  /** Whether a name that is not found may still be there. */
  isOpen: boolean;
  /** How many conditions and loops the walk is inside. */
  depth = 0;
  readonly #given: Variables;
  readonly #globals: Variables;
  readonly #assigned = new Map<string, Shape>();
  readonly #layers: ReadonlyMap<string, Shape>[] = [];

  constructor(given: Variables, globals: Variables) {
    this.#given = given;
    this.#globals = globals;
    this.isOpen = given.isOpen || globals.isOpen;
  }

  get names(): string[] {
    const all = [...this.#layers, this.#assigned, this.#given.shapes, this.#globals.shapes];
    return [...new Set(all.flatMap((it) => [...it.keys()]))];
  }

  find(name: string): Shape | undefined {
    const local = this.#layers.findLast((it) => it.has(name))?.get(name) ?? this.#assigned.get(name);
    if (local) return local;
    const [given, global] = [this.#given.shapes.get(name), this.#globals.shapes.get(name)];
    if (given) return global ? union(given, global) : given;
    // A variable that is not known may hide the global.
    return this.#given.isOpen ? undefined : global;
  }

  /** An assignment that may not run leaves the earlier value possible. `absent` stands for none. */
  assign(name: string, shape: Shape, absent: Shape): void {
    this.#assigned.set(name, this.depth > 0 ? union(this.find(name) ?? absent, shape) : shape);
  }

  within(layer: ReadonlyMap<string, Shape>, walk: () => void): void {
    this.#layers.push(layer);
    walk();
    this.#layers.pop();
  }

  conditionally(walk: () => void): void {
    this.depth++;
    walk();
    this.depth--;
  }
}

/** One walk through one template. */
export interface Frame {
  readonly template: TemplateFact;
  readonly module: string;
  readonly scope: Scope;
  /** Whether the template serves many pages, so that a variable which it tests may be meant to be absent. */
  readonly isShared: boolean;
  /** The tag that led here, and the names that it passed. */
  readonly caller?: Site & { readonly names: readonly string[]; readonly isIsolated: boolean };
  readonly parent?: Frame;
  /** The blocks that wait for their place in a layout. */
  readonly blocks?: { name: string; body: Outline; frame: Frame; isPlaced: boolean }[];
  /** Whether blocks are being collected, as they are below a `layout` tag. */
  readonly isCollecting?: boolean;
}
