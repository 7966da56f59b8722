import { ForecourtError, suggest } from '../../../kernel/index.js';

/** How the page numbers around the current page are chosen. */
export type ScrollingStyle = 'sliding' | 'elastic' | 'jumping' | 'all';

const scrollingStyles: readonly ScrollingStyle[] = ['sliding', 'elastic', 'jumping', 'all'];

/** One page of a list, with the numbers that a pagination control needs. */
export interface Paginated<Item> {
  /** The items on this page. */
  readonly items: Item[];
  /** The number of this page, from 1. */
  readonly current: number;
  /** The number of the first page, which is 1. */
  readonly first: number;
  /** The number of the last page, or 0 for an empty list. */
  readonly last: number;
  /** The number of the page before this one, if there is one. */
  readonly previous?: number;
  /** The number of the page after this one, if there is one. */
  readonly next?: number;
  /** How many pages there are. */
  readonly pageCount: number;
  /** How many page numbers the scrolling style starts from. */
  readonly pageRange: number;
  /** The page numbers to link to. */
  readonly pagesInRange: number[];
  /** The first of `pagesInRange`, or 0 for an empty list. */
  readonly firstPageInRange: number;
  /** The last of `pagesInRange`, or 0 for an empty list. */
  readonly lastPageInRange: number;
  /** How many items a full page has. */
  readonly itemCountPerPage: number;
  /** How many items this page has. */
  readonly currentItemCount: number;
  /** How many items the whole list has. */
  readonly totalItemCount: number;
  /** The position in the whole list of this page's first item, from 1. It is 0 for an empty list. */
  readonly firstItemNumber: number;
  /** The position in the whole list of this page's last item. */
  readonly lastItemNumber: number;
}

type Position = Pick<Paginated<unknown>, 'current' | 'pageCount' | 'pageRange'>;
type Range = Pick<Paginated<unknown>, 'pagesInRange' | 'firstPageInRange' | 'lastPageInRange'>;

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(value, most));

/** Reads a style in any case, since ZF1 writes `Sliding`. */
export function toStyle(given: unknown): ScrollingStyle {
  const style = scrollingStyles.find((it) => it === String(given).toLowerCase());
  if (style) return style;
  const message = `There is no scrolling style "${String(given)}". ${suggest(String(given), scrollingStyles)}`;
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

/** Returns the real page that is nearest to what a visitor asked for. */
export function nearestPage(asked: unknown, pageCount: number): number {
  // An object from a query or a body may have no conversion to a number.
  if (typeof asked === 'object') return 1;
  return clamp(Math.trunc(Number(asked)) || 1, 1, pageCount);
}

function boundsOf(style: ScrollingStyle, { current, pageCount, pageRange }: Position): [number, number] {
  if (style === 'all') return [1, pageCount];
  if (style === 'jumping') {
    const from = current - ((current - 1) % pageRange);
    return [from, from + pageRange - 1];
  }
  const growth = current < pageRange ? current - 1 : Math.min(pageRange - 1, pageCount - current);
  const size = style === 'elastic' ? pageRange + growth : pageRange;
  const from = clamp(current - Math.ceil(size / 2) + 1, 1, pageCount - size + 1);
  return [from, from + size - 1];
}

/** Returns the page numbers that a style shows around the current page. */
export function rangeOf(style: ScrollingStyle, position: Position): Range {
  const [from, to] = boundsOf(style, position);
  const pagesInRange = Array.from({ length: Math.min(to, position.pageCount) - from + 1 }, (_, at) => from + at);
  return { pagesInRange, firstPageInRange: pagesInRange[0] ?? 0, lastPageInRange: pagesInRange.at(-1) ?? 0 };
}
