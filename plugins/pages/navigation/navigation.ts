import type { Exchange, Names } from '../../../kernel/index.js';
import { toText } from '../../../views/index.js';
import { isSameAction } from '../../kit/index.js';
import type { Page } from './pages.js';

/** Whether the visitor may see a page that names a resource or a privilege. */
export type AccessCheck = (page: Readonly<Page>, exchange: Exchange | undefined) => boolean | Promise<boolean>;

/** The `navigation` service, which every request's navigation starts from. */
export interface SiteNavigation {
  /** The site's top-level pages. Plugins can add pages at boot. */
  readonly pages: Page[];
  /** Decides whether a page with a `resource` or `privilege` is shown. Without a check, all such pages are. */
  isAllowed: AccessCheck | undefined;
}

/** A visible page, with its position and state in one request. */
export interface Entry {
  /** The page as it was configured. */
  readonly page: Page;
  /** The nesting level, which is 0 for a top-level page. */
  readonly depth: number;
  /** The entry above this entry, or `undefined` at the top level. */
  readonly parent: Entry | undefined;
  /** The visible pages directly below this page, in order. */
  readonly children: Entry[];
  /** Whether the page matches the request, or has `active` set. */
  readonly isActive: boolean;
  /** Whether the page or any of its descendants is active, hidden descendants included. */
  readonly isMarked: boolean;
}

/** Whether a page's URL is built by the router. */
export const isRouted = (page: Page): boolean =>
  page.uri === undefined && [page.route, page.module, page.controller, page.action].some((name) => name !== undefined);

function sortByOrder(pages: readonly Page[]): Page[] {
  if (pages.every((page) => page.order === undefined)) return [...pages];
  let unordered = 0;
  const ranked = pages.map((page) => ({ page, rank: page.order ?? unordered++ }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ page }) => page);
}

/** One request's navigation, available as `exchange.navigation`. Changes do not affect other requests. */
export class Navigation {
  /** Decides, for this request, whether a page with a `resource` or `privilege` is shown. */
  isAllowed: AccessCheck | undefined;
  readonly #exchange: Exchange | undefined;
  readonly #shared: readonly Page[];
  #own: Page[] | undefined;

  /** @internal */
  constructor({ pages, isAllowed }: SiteNavigation, exchange: Exchange | undefined) {
    this.#shared = pages;
    this.isAllowed = isAllowed;
    this.#exchange = exchange;
  }

  /** This request's own copy of the site's pages, to change or replace. */
  get pages(): Page[] {
    const copy = (page: Page): Page => ({ ...page, params: { ...page.params }, pages: page.pages?.map(copy) });
    return (this.#own ??= this.#shared.map(copy));
  }
  set pages(pages: Page[]) {
    this.#own = pages;
  }

  /** Returns the first page, at any depth, that passes the test. */
  find(test: (page: Page) => boolean, pages = this.pages): Page | undefined {
    for (const page of pages) {
      const found = test(page) ? page : this.find(test, page.pages ?? []);
      if (found) return found;
    }
    return undefined;
  }

  /** @internal */
  async entries(pages = this.#own ?? this.#shared, parent?: Entry): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (const page of sortByOrder(pages)) {
      if (page.visible === false) continue;
      const isRestricted = page.resource || page.privilege;
      if (isRestricted && this.isAllowed && (await this.isAllowed(page, this.#exchange)) !== true) continue;
      const depth = parent ? parent.depth + 1 : 0;
      const isActive = this.#isActive(page);
      const isMarked = isActive || this.#hasActiveDescendant(page);
      const entry: Entry = { page, depth, parent, children: [], isActive, isMarked };
      if (page.pages?.length) entry.children.push(...(await this.entries(page.pages, entry)));
      entries.push(entry);
    }
    return entries;
  }

  #hasActiveDescendant(page: Page): boolean {
    return page.pages?.some((child) => this.#isActive(child) || this.#hasActiveDescendant(child)) ?? false;
  }

  #isActive(page: Page): boolean {
    if (page.active || !this.#exchange || !isRouted(page)) return page.active === true;
    const { request, route } = this.#exchange;
    if (page.route !== undefined && page.route !== route?.name) return false;
    // Names that the page omits come from its named route, or else from the dispatcher's defaults.
    const given: Names = page.route === undefined ? { module: '', controller: '', action: '' } : request.names;
    const { module = given.module, controller = given.controller, action = given.action } = page;
    const names = request.canonicalise({ module, controller, action });

    return (
      isSameAction(names, request) &&
      Object.entries(page.params ?? {}).every(([name, value]) => request.getParam(name) === toText(value))
    );
  }
}

/** Lists the entries at every depth, each before its children. */
export function flatten(entries: readonly Entry[], all: Entry[] = []): Entry[] {
  for (const entry of entries) {
    all.push(entry);
    flatten(entry.children, all);
  }
  return all;
}

/**
 * Returns the deepest active entry, or its ancestor at `maxDepth`. The first entry wins a tie. Returns `undefined` if
 * the result is shallower than `minDepth`.
 */
export function findCurrent(entries: readonly Entry[], minDepth: number, maxDepth: number): Entry | undefined {
  let current: Entry | undefined;
  for (const entry of flatten(entries)) if (entry.isActive && entry.depth > (current?.depth ?? -1)) current = entry;
  while (current && current.depth > maxDepth) current = current.parent;
  return current && current.depth >= minDepth ? current : undefined;
}
