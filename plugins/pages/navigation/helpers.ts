import { type Attributes, element, lines, readSettings, ViewHelper } from '../../../helpers/index.js';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { Markup, toHtml } from '../../../views/index.js';
import { findCurrent, type Entry, flatten, isRouted, Navigation, type SiteNavigation } from './navigation.js';
import { type Page, pages } from './pages.js';

/** The base class of view helpers that render navigation pages. */
abstract class NavigationHelper extends ViewHelper {
  readonly #site: SiteNavigation;

  constructor({ navigation }: Services) {
    super();
    this.#site = navigation;
  }

  /** Returns the visible entries of the given pages, or of the application's pages if none are given. */
  protected entries(given: unknown): Promise<Entry[]> {
    const navigation = this.view.exchange?.navigation ?? new Navigation(this.#site, undefined);
    if (given === undefined) return navigation.entries();
    const { data, error } = pages.safeParse(given);
    if (data) return navigation.entries(data);
    const problems = error.issues.map(({ path, message }) => `${['pages', ...path].join('.')}: ${message}`);
    throw new ForecourtError('ARGUMENT_INVALID', `Correct ${problems.join('; ')}`);
  }

  /** Translates a label or title, if the `t` helper is registered. */
  protected translated(text: string): unknown {
    const { helpers } = this.view;
    return 't' in helpers ? helpers.t(text) : text;
  }

  /** Renders a page as an `<a>`, or as a `<span>` if the page has no URL. */
  protected link(page: Page, idPrefix: string, isCurrent = false): Markup {
    const { route = 'default', module, controller, action, params, fragment, target } = page;
    // `null` asks for the route's default, whatever the global params say.
    const names = { module: module ?? null, controller: controller ?? null, action: action ?? null };
    const url = isRouted(page)
      ? this.view.helpers.url(route, { params: Object.assign(names, params), reset: true })
      : page.uri;
    const href = fragment ? `${url ?? ''}#${fragment}` : url;
    const attributes = {
      id: page.id && idPrefix + page.id,
      title: page.title && this.translated(page.title),
      class: page.class,
      'aria-current': isCurrent ? 'page' : undefined,
      href: this.view.checkedUrl(href || undefined),
      target: href ? target : undefined,
    };
    return element(href ? 'a' : 'span', attributes, toHtml(this.translated(page.label)));
  }
}

const menuSettings = [
  'ulClass',
  'ulId',
  'activeClass',
  'minDepth',
  'maxDepth',
  'onlyActiveBranch',
  'renderParents',
  'ariaCurrent',
] as const;

/** The `menu` view helper: `{% menu max_depth: 1 %}`, or `{% menu pages %}` for a list of your own. */
export class Menu extends NavigationHelper {
  /** Renders the pages as nested `<ul>` lists, with a class on the active branch. */
  async direct(given?: unknown, named: Attributes = {}): Promise<Markup> {
    const settings = readSettings(named, menuSettings);
    const { ulClass = 'navigation', ulId, activeClass = 'active' } = settings;
    const { onlyActiveBranch, renderParents = true, ariaCurrent } = settings;
    const minDepth = Number(settings.minDepth ?? 0);
    const maxDepth = Number(settings.maxDepth ?? Infinity);
    const entries = await this.entries(given);
    const lastLevelOnly = Boolean(onlyActiveBranch) && !renderParents;

    // With only the last level wanted, a page just above `minDepth` still has its children shown.
    const current = findCurrent(entries, lastLevelOnly ? minDepth - 1 : minDepth, maxDepth);
    const hasChildren = Boolean(current?.page.pages?.length) && (current?.depth ?? 0) < maxDepth;
    const lastLevel = !current ? [] : hasChildren ? current.children : (current.parent?.children ?? entries);
    const isShown = (entry: Entry): boolean =>
      entry.depth >= minDepth &&
      entry.depth <= maxDepth &&
      (!onlyActiveBranch || entry.isMarked || lastLevel.includes(entry));

    // Several pages can be active. Only the deepest page that is shown gets `aria-current`.
    const [announced] = (ariaCurrent ? (lastLevelOnly ? lastLevel : flatten(entries)) : [])
      .filter((entry) => entry.isActive && isShown(entry))
      .sort((a, b) => b.depth - a.depth);

    const list = (level: readonly Entry[], attributes: Attributes): string => {
      if (level.length === 0) return '';
      const items = level.filter(isShown).map((entry) => {
        const { page, isMarked, children } = entry;
        const inner = String(this.link(page, 'menu-', entry === announced)) + (lastLevelOnly ? '' : list(children, {}));
        return element('li', { class: isMarked ? activeClass : undefined }, inner);
      });
      return items.length === 0 ? '' : String(element('ul', attributes, lines(items)));
    };
    const top = lastLevelOnly ? lastLevel : flatten(entries).filter(({ depth }) => depth === Math.max(minDepth, 0));
    return new Markup(list(top, { class: ulClass || undefined, id: ulId }));
  }
}

/** The `breadcrumbs` view helper: `{% breadcrumbs separator: ' / ', min_depth: 0 %}`. */
export class Breadcrumbs extends NavigationHelper {
  /** Renders the trail of links from the top level down to the active page. */
  async direct(given?: unknown, named: Attributes = {}): Promise<Markup> {
    const settings = readSettings(named, ['separator', 'linkLast', 'ariaCurrent', 'minDepth', 'maxDepth']);
    const { separator = ' > ', linkLast, ariaCurrent, minDepth, maxDepth } = settings;
    const current = findCurrent(await this.entries(given), Number(minDepth ?? 1), Number(maxDepth ?? Infinity));
    const crumbs: unknown[] = [];
    for (let entry = current; entry; entry = entry.parent) {
      // With `maxDepth`, the trail can end above the page that the visitor is on.
      const isCurrent = Boolean(ariaCurrent) && entry === current && entry.isActive;
      if (entry !== current || linkLast) crumbs.unshift(this.link(entry.page, 'breadcrumbs-', isCurrent));
      else {
        const label = this.translated(entry.page.label);
        crumbs.unshift(isCurrent ? element('span', { 'aria-current': 'page' }, toHtml(label)) : label);
      }
    }
    return new Markup(crumbs.map(toHtml).join(toHtml(separator)));
  }
}
