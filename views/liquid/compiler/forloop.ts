import { Drop, toValue } from 'liquidjs';

/** What a template sees as `forloop`. liquidjs does not export its own. */
export class Forloop extends Drop {
  i = 0;
  length: number;
  name: string;
  parentloop: unknown;

  constructor(length: number, name: string, parentloop: unknown = null) {
    super();
    this.length = length;
    this.name = name;
    this.parentloop = parentloop;
  }

  next(): void {
    this.i++;
  }
  index0(): number {
    return this.i;
  }
  index(): number {
    return this.i + 1;
  }
  first(): boolean {
    return this.i === 0;
  }
  last(): boolean {
    return this.i === this.length - 1;
  }
  rindex(): number {
    return this.length - this.i;
  }
  rindex0(): number {
    return this.length - this.i - 1;
  }
  override valueOf(): string {
    return JSON.stringify(this);
  }
}

/** What a template sees as `tablerowloop`. */
export class Tablerowloop extends Forloop {
  cols: number;

  constructor(length: number, name: string, cols: number) {
    super(length, name);
    this.cols = cols;
  }

  row(): number {
    return Math.floor(this.i / this.cols) + 1;
  }
  col0(): number {
    return this.i % this.cols;
  }
  col(): number {
    return this.col0() + 1;
  }
  col_first(): boolean {
    return this.col0() === 0;
  }
  col_last(): boolean {
    return this.col() === this.cols;
  }
}

/** What a loop goes through: text is one item, and an object its pairs. */
export function itemsOf(collection: unknown): unknown[] {
  const value: unknown = toValue(collection);
  if (Array.isArray(value)) return value;
  if (typeof value === 'string') return value === '' ? [] : [value];
  if (Object(value) !== value) return [];
  return Symbol.iterator in (value as object)
    ? Array.from(value as Iterable<unknown>)
    : Object.entries(value as object);
}
