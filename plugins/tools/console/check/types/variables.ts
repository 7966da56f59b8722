import { type Shape, union, unknown } from './shapes.js';

/** The variables that a template is given. */
export class Variables {
  readonly shapes = new Map<string, Shape>();
  /** Whether there may be others, whose names are known only at run time. */
  isOpen = false;

  static open(): Variables {
    return Object.assign(new Variables(), { isOpen: true });
  }

  static of(shapes: Readonly<Record<string, Shape>>): Variables {
    const variables = new Variables();
    for (const [name, shape] of Object.entries(shapes)) variables.add(name, shape);
    return variables;
  }

  /** Adds one more thing that a variable may be. */
  add(name: string, shape: Shape): void {
    const known = this.shapes.get(name);
    this.shapes.set(name, known ? union(known, shape) : shape);
  }

  /** Adds a variable for each field of an object. */
  addFields(shape: Shape): void {
    for (const variant of shape) {
      if (variant.kind === 'unknown') this.isOpen = true;
      if (variant.kind !== 'object') continue;
      if (variant.rest()) this.isOpen = true;
      for (const name of variant.names()) {
        const member = variant.member(name);
        this.add(name, typeof member === 'object' ? member : unknown);
      }
    }
  }

  merge(...others: readonly Variables[]): this {
    for (const other of others) {
      this.isOpen ||= other.isOpen;
      for (const [name, shape] of other.shapes) this.add(name, shape);
    }
    return this;
  }
}
