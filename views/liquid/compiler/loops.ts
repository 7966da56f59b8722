import { Drop, toValue } from 'liquidjs';
import { blankVariables, type Variables } from '../../engine.js';
import type { ViewContext } from '../context.js';

/** These are whatever the template gave, and JavaScript's own conversions apply, as they do in liquidjs. */
interface Modifiers {
  offset?: number;
  limit?: number;
  reversed?: unknown;
}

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

/** The items that a `for` tag's modifiers select. */
export function selectItems(all: unknown[], { offset, limit, reversed }: Modifiers): unknown[] {
  let items = offset === undefined ? all : all.slice(Math.max(offset, 0));
  if (limit !== undefined) items = items.slice(0, Math.max(Number(limit) + Math.min(Number(offset) || 0, 0), 0));
  return reversed === undefined ? items : [...items].reverse();
}

/** The items that a `tablerow` tag's modifiers select. */
export function selectRows(all: unknown[], { offset, limit }: Modifiers): unknown[] {
  return all.slice(Math.max(offset || 0, 0), limit === undefined ? all.length : Math.max((offset || 0) + limit, 0));
}

/** Opens a `for` loop's scope in the context, where includes, filters and other people's tags can see it. */
export function enterLoop(context: ViewContext, length: number, name: string): Variables {
  const running = context.getRegister<unknown[]>('forloops', []);
  const scope = blankVariables();
  scope.forloop = new Forloop(length, name, running.at(-1));
  running.push(scope.forloop);
  context.push(scope);
  return scope;
}

export function leaveLoop(context: ViewContext): void {
  context.continueCalled = context.breakCalled = false;
  context.getRegister<unknown[]>('forloops').pop();
  context.pop();
}

/** The tags that open a `tablerow` cell, and its row if the cell is the first. */
export function startCell(loop: Tablerowloop): string {
  const row = loop.col0() === 0 ? `${loop.row() === 1 ? '' : '</tr>'}<tr class="row${loop.row()}">` : '';
  return `${row}<td class="col${loop.col()}">`;
}
