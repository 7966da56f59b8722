import type { Exchange, Names } from '../../../kernel/index.js';
import { toText } from '../../../views/index.js';
import { isSameAction } from '../../kit/index.js';
import type { Page } from './pages.js';

/** Whether the visitor may see a page that names a resource or a privilege. */
export type AccessCheck = (page: Readonly<Page>, exchange: Exchange | undefined) => boolean | Promise<boolean>;

/** The `navigation` service: what every request starts with. Plugins add their pages to it at boot. */
export interface SiteNavigation {
  readonly pages: Page[];
  /** Without a check, nothing is hidden for want of access. */
  isAllowed: AccessCheck | undefined;
}

/** A page that is not hidden, as one request sees it. */
export interface Entry {
  readonly page: Page;
  readonly depth: number;
  readonly parent: Entry | undefined;
  readonly children: Entry[];
  readonly isActive: boolean;
  /** It, or a page below it, is active, even if that one is hidden. */
  readonly isMarked: boolean;
}

export const isRouted = (page: Page): boolean =>
  page.uri === undefined && [page.route, page.module, page.controller, page.action].some((name) => name !== undefined);

function inOrder(pages: readonly Page[]): Page[] {
  let unordered = 0;
  const ranked = pages.map((page) => ({ page, rank: page.order ?? unordered++ }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ page }) => page);
}

/** One request's pages, which it can change without affecting others. */
export class Navigation {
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

  get pages(): Page[] {
    const copy = (page: Page): Page => ({ ...page, params: { ...page.params }, pages: page.pages?.map(copy) });
    return (this.#own ??= this.#shared.map(copy));
  }
  set pages(pages: Page[]) {
    this.#own = pages;
  }

  /** The first page, at any depth, that passes the test. */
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
    for (const page of inOrder(pages)) {
      if (page.visible === false || (await this.#isDenied(page))) continue;
      const depth = parent ? parent.depth + 1 : 0;
      const entry: Entry = {
        page,
        depth,
        parent,
        children: [],
        isActive: this.#isActive(page),
        isMarked: this.#isMarked(page),
      };
      entry.children.push(...(await this.entries(page.pages ?? [], entry)));
      entries.push(entry);
    }
    return entries;
  }

  async #isDenied(page: Page): Promise<boolean> {
    return (
      Boolean(this.isAllowed && (page.resource || page.privilege)) &&
      (await this.isAllowed?.(page, this.#exchange)) !== true
    );
  }

  #isMarked(page: Page): boolean {
    return this.#isActive(page) || (page.pages?.some((child) => this.#isMarked(child)) ?? false);
  }

  #isActive(page: Page): boolean {
    if (page.active || !this.#exchange || !isRouted(page)) return page.active === true;
    const { request, route } = this.#exchange;
    if (page.route !== undefined && page.route !== route?.name) return false;
    // A named route supplies the names that the page leaves out. Otherwise those are the defaults.
    const given: Names = page.route === undefined ? { module: '', controller: '', action: '' } : request.names;
    const { module = given.module, controller = given.controller, action = given.action } = page;
    const names = request.canonicalise({ module, controller, action });

    return (
      isSameAction(names, request) &&
      Object.entries(page.params ?? {}).every(([name, value]) => request.getParam(name) === toText(value))
    );
  }
}

export const flatten = (entries: readonly Entry[]): Entry[] =>
  entries.flatMap((entry) => [entry, ...flatten(entry.children)]);

/** The deepest active page at `minDepth` or below, the first on a tie, or its ancestor at `maxDepth`. */
export function currentOf(entries: readonly Entry[], minDepth: number, maxDepth: number): Entry | undefined {
  let current: Entry | undefined;
  for (const entry of flatten(entries)) if (entry.isActive && entry.depth > (current?.depth ?? -1)) current = entry;
  while (current && current.depth > maxDepth) current = current.parent;
  return current && current.depth >= minDepth ? current : undefined;
}
