import { ForecourtError } from '../../kernel/index.js';
import type { Markup } from '../../views/markup.js';
import { isPlainObject } from '../arguments.js';
import { splitOptions } from './html.js';
import { ViewHelper } from './view-helper.js';

export type Placement = 'append' | 'prepend' | 'set';

/** The base of helpers that collect items for a page, and render them in the order of their positions. */
export abstract class Collector<Item> extends ViewHelper {
  static override readonly pageWide = true;
  #items = new Map<number, Item>();
  #next = 0;

  /** The items, in order. */
  get items(): Item[] {
    const positions = [...this.#items.keys()];
    // They are nearly always in order already, and starting a sort costs more than the rest.
    if (positions.some((position, at) => position < (positions[at - 1] ?? position))) positions.sort((a, b) => a - b);
    return positions.map((position) => this.#items.get(position) as Item);
  }

  /** Adds an item at the end. */
  append(item: Item): void {
    this.setAt(this.#next, item);
  }

  /** Adds an item at the start. */
  prepend(item: Item): void {
    if (this.isPresent(item)) return;
    this.#items = new Map([item, ...this.items].entries());
    this.#next = this.#items.size;
  }

  /** Replaces all items. */
  set(item: Item): void {
    this.clear();
    this.append(item);
  }

  /** Replaces the item at a position. */
  setAt(index: number, item: Item): void {
    if (!Number.isSafeInteger(index))
      throw new ForecourtError('ARGUMENT_INVALID', `The index is ${index}. Give a whole number.`);
    if (this.isPresent(item)) return;
    this.#items.set(index, item);
    this.#next = Math.max(this.#next, index + 1);
  }

  /** Drops the items, and keeps the settings. */
  clear(): void {
    this.drop(() => true);
  }

  /** Renders all the items. */
  abstract render(): Markup;

  /** Removes the items that match. */
  protected drop(unwanted: (item: Item) => boolean): void {
    for (const [index, item] of this.#items) if (unwanted(item)) this.#items.delete(index);
    this.#next = [...this.#items.keys()].reduce((next, index) => Math.max(next, index + 1), 0);
  }

  /** Returns a key for an item that must not be added twice, or `undefined` if it may repeat. */
  protected identityOf(_item: Item): unknown {
    return undefined;
  }

  /** Whether an item with the same key has been added. */
  private isPresent(item: Item): boolean {
    const identity = this.identityOf(item);
    return identity !== undefined && [...this.#items.values()].some((other) => this.identityOf(other) === identity);
  }
}

/** A call's positional arguments, where and whether it adds or clears, and its other named arguments. */
export interface Call {
  readonly values: readonly unknown[];
  readonly others: Record<string, unknown>;
  readonly clear: boolean;
  place<Item>(collector: Collector<Item>, item: Item, byDefault?: Placement): void;
}

/**
 * Parses a collector's arguments. They are counted, not tested, as `{% head_title title %}` with no title must not
 * render.
 */
export function readCall(args: readonly unknown[]): Call {
  const last = args.at(-1);
  const hasNamed = isPlainObject(last);
  const [{ placement, index, clear }, others] = splitOptions(hasNamed ? last : {}, ['placement', 'index', 'clear']);
  return {
    values: hasNamed ? args.slice(0, -1) : args,
    others,
    clear: Boolean(clear),
    place(collector, item, byDefault = 'append') {
      const how = placement ?? byDefault;
      if (index !== undefined && index !== null) collector.setAt(Number(index), item);
      else if (how === 'append' || how === 'prepend' || how === 'set') collector[how](item);
      else
        throw new ForecourtError(
          'ARGUMENT_INVALID',
          `The placement is ${JSON.stringify(how)}. Use append, prepend or set.`,
        );
    },
  };
}
