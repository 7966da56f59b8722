import { element, isPlainObject, lines, ViewHelper } from '../../../helpers/index.js';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { type Markup, toHtml, toText } from '../../../views/index.js';
import { optionalService } from '../../kit/index.js';
import { pageUrlBuilder } from './page-url.js';
import { type Paginated, rangeOf, toStyle } from './pages.js';

type UrlOf = (page: number) => string;

function expectPaginated(given: unknown): asserts given is Paginated<unknown> {
  if (Array.isArray((given as Partial<Paginated<unknown>> | undefined)?.pagesInRange)) return;
  const message = 'pagination_control got no page of a list. Give it the result of helpers.paginate(), not its items.';
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

/** The `pagination_control` view helper: `{% pagination_control boats %}`. */
export class PaginationControl extends ViewHelper {
  static override readonly replaceable = true;

  readonly #translator: Services['translator'] | undefined;

  constructor(services: Services) {
    super();
    this.#translator = optionalService(services, 'translator');
  }

  /**
   * Renders the links to a list's other pages. `style` and `partial` are given by name, or in that order as in ZF1.
   * Other named arguments become variables of the partial.
   */
  direct(paginated: unknown, ...args: unknown[]): Markup | string | Promise<Markup | string> {
    expectPaginated(paginated);
    const positional = args.filter((it) => !isPlainObject(it));
    const { style = positional[0], partial = positional[1], ...variables } = args.find(isPlainObject) ?? {};
    const page = style ? { ...paginated, ...rangeOf(toStyle(toText(style)), paginated) } : paginated;
    const urlOf = pageUrlBuilder(this.view.exchange);
    if (!partial) return page.pageCount > 1 ? this.#builtIn(page, urlOf, variables.label) : '';
    return this.view.partial(toText(partial), {
      ...page,
      pages: page.pagesInRange.map((number) => ({ number, url: urlOf(number) })),
      firstUrl: urlOf(1),
      lastUrl: urlOf(page.last || 1),
      previous: page.previous ?? null,
      previousUrl: page.previous ? urlOf(page.previous) : null,
      next: page.next ?? null,
      nextUrl: page.next ? urlOf(page.next) : null,
      ...variables,
    });
  }

  #builtIn(page: Paginated<unknown>, urlOf: UrlOf, label: unknown): Markup {
    const { current, previous, next, last, firstPageInRange, lastPageInRange } = page;
    const item = (inner: Markup): Markup => element('li', {}, String(inner));
    const gap = element('li', { 'aria-hidden': true }, '…');
    const step = (number: number, rel: string, text: string): Markup =>
      item(element('a', { href: urlOf(number), rel }, toHtml(this.#translate(text))));
    const numbered = (number: number): Markup => {
      const attributes = {
        href: urlOf(number),
        'aria-label': this.#translate('Page %{page}').replaceAll('%{page}', String(number)),
        'aria-current': number === current ? 'page' : undefined,
      };
      return item(element('a', attributes, String(number)));
    };

    const items: Markup[] = [];
    if (previous) items.push(step(previous, 'prev', 'Previous'));
    if (firstPageInRange > 1) items.push(numbered(1));
    if (firstPageInRange > 2) items.push(gap);
    for (const number of page.pagesInRange) items.push(numbered(number));
    if (lastPageInRange < last - 1) items.push(gap);
    if (lastPageInRange < last) items.push(numbered(last));
    if (next) items.push(step(next, 'next', 'Next'));
    const attributes = { class: 'pagination', 'aria-label': this.#translate(toText(label) || 'Pagination') };
    return element('nav', attributes, String(element('ul', {}, `\n${lines(items)}\n`)));
  }

  #translate(id: string): string {
    const translator = this.#translator;
    const { exchange, setting } = this.view;
    return translator?.translate(id, setting.locale ?? translator.localeFor({}, exchange)) ?? id;
  }
}
