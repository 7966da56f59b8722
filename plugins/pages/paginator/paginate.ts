import { ActionHelper, expectOptions } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';
import { nearestPage, type Paginated, rangeOf, type ScrollingStyle, toStyle } from './pages.js';
import type { ItemSource, PageableQuery } from './source.js';

/** Options of `helpers.paginate`. */
export interface PaginateOptions {
  /** How many items a page has. The default is 10. */
  perPage?: number;
  /** The page to return. The default is the request's `page` param. */
  page?: number | string;
  /** How many page numbers to link to. The default is 10. */
  pageRange?: number;
  /** How those page numbers are chosen. The default is `sliding`. */
  style?: ScrollingStyle;
}

function expectCount(name: string, value: unknown): void {
  if (Number.isSafeInteger(value) && (value as number) > 0) return;
  const found = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw new ForecourtError('ARGUMENT_INVALID', `paginate() got ${found} as ${name}. Give a whole number from 1.`);
}

async function sourceOf<Item>(list: readonly Item[] | PageableQuery<Item>): Promise<ItemSource<Item>> {
  if (Array.isArray(list)) {
    const items = list as readonly Item[];
    return { count: () => items.length, slice: (start, length) => items.slice(start, start + length) };
  }
  const query = list as PageableQuery<Item> | undefined;
  if (typeof query?.toOperationNode !== 'function' || query.toOperationNode().kind !== 'SelectQueryNode') {
    const found = list instanceof Promise ? 'a promise' : list === null ? 'null' : `a value of type ${typeof list}`;
    const message = `paginate() got ${found}. Give it an array, or a select query without execute().`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
  // Loaded here, so that an application with no database never loads kysely.
  const { QuerySource } = await import('./query.js');
  return new QuerySource(query);
}

/** The `paginate` action helper. */
export class Paginate extends ActionHelper {
  static override readonly replaceable = true;

  /** Returns one page of a kysely query or an array. A page outside the list becomes the nearest real page. */
  async direct<Item>(
    list: readonly Item[] | PageableQuery<Item>,
    options: PaginateOptions = {},
  ): Promise<Paginated<Item>> {
    expectOptions('paginate()', options, ['perPage', 'page', 'pageRange', 'style']);
    const { perPage = 10, pageRange = 10, page = this.request.getParam('page') } = options;
    expectCount('perPage', perPage);
    expectCount('pageRange', pageRange);
    const style = toStyle(options.style ?? 'sliding');

    const source = await sourceOf(list);
    const total = await source.count();
    const pageCount = Math.ceil(total / perPage);
    const current = nearestPage(page, pageCount);
    const start = (current - 1) * perPage;
    const items = total === 0 ? [] : await source.slice(start, Math.min(perPage, total - start));
    return {
      items,
      current,
      first: 1,
      last: pageCount,
      ...(current > 1 && { previous: current - 1 }),
      ...(current < pageCount && { next: current + 1 }),
      pageCount,
      pageRange,
      ...rangeOf(style, { current, pageCount, pageRange }),
      itemCountPerPage: perPage,
      currentItemCount: items.length,
      totalItemCount: total,
      firstItemNumber: items.length > 0 ? start + 1 : 0,
      lastItemNumber: start + items.length,
    };
  }
}
