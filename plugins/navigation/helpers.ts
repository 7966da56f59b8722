import { type Attributes, element, lines, readSettings } from '../../helpers/view/html.js';
import { ViewHelper } from '../../helpers/view/view-helper.js';
import { ForecourtError, type Services } from '../../kernel/index.js';
import { Markup, toHtml } from '../../views/markup.js';
import { currentOf, type Entry, flatten, isRouted, Navigation, type SiteNavigation } from './navigation.js';
import { type Page, pages } from './pages.js';

abstract class NavigationHelper extends ViewHelper {
  readonly #site: SiteNavigation;

  constructor({ navigation }: Services) {
    super();
    this.#site = navigation;
  }

  /** The entries of the given pages, or else of the application's. */
  protected entries(given: unknown): Promise<Entry[]> {
    const navigation = this.view.exchange?.navigation ?? new Navigation(this.#site, undefined);
    if (given === undefined) return navigation.entries();
    const { data, error } = pages.safeParse(given);
    if (data) return navigation.entries(data);
    const faults = error.issues.map(({ path, message }) => `${['pages', ...path].join('.')}: ${message}`);
    throw new ForecourtError('ARGUMENT_INVALID', `Correct ${faults.join('; ')}`);
  }

  protected translated(text: string): unknown {
    const { helpers } = this.view;
    return 't' in helpers ? helpers.t(text) : text;
  }

  protected link(page: Page, idPrefix: string): Markup {
    const { route = 'default', module, controller, action, params, fragment, target } = page;
    // `null` asks for the route's default, whatever the global params say.
    const names = { module: module ?? null, controller: controller ?? null, action: action ?? null };
    const url = isRouted(page)
      ? this.view.helpers.url(route, { params: { ...names, ...params }, reset: true })
      : page.uri;
    const href = fragment ? `${url ?? ''}#${fragment}` : url;
    const attributes = {
      id: page.id && idPrefix + page.id,
      title: page.title && this.translated(page.title),
      class: page.class,
    };
    const label = toHtml(this.translated(page.label));
    return href ? element('a', { ...attributes, href, target }, label) : element('span', attributes, label);
  }
}

const depthOf = (given: unknown, byDefault: number): number =>
  given === undefined || given === null ? byDefault : Number(given);

/** `{% menu max_depth: 1 %}`, or `{% menu pages %}` for pages other than the application's. */
export class Menu extends NavigationHelper {
  async direct(given?: unknown, named: Attributes = {}): Promise<Markup> {
    const names = [
      'ulClass',
      'ulId',
      'activeClass',
      'minDepth',
      'maxDepth',
      'onlyActiveBranch',
      'renderParents',
    ] as const;
    const {
      ulClass = 'navigation',
      ulId,
      activeClass = 'active',
      onlyActiveBranch,
      renderParents = true,
      ...depths
    } = readSettings(named, names);
    const [minDepth, maxDepth] = [depthOf(depths.minDepth, 0), depthOf(depths.maxDepth, Infinity)];
    const entries = await this.entries(given);
    const lastLevelOnly = Boolean(onlyActiveBranch) && !renderParents;

    // With only the last level wanted, a page just above `minDepth` still has its children shown.
    const current = currentOf(entries, lastLevelOnly ? minDepth - 1 : minDepth, maxDepth);
    const hasChildren = Boolean(current?.page.pages?.length) && (current?.depth ?? 0) < maxDepth;
    const lastLevel = !current ? [] : hasChildren ? current.children : (current.parent?.children ?? entries);
    const isShown = (entry: Entry): boolean =>
      entry.depth >= minDepth &&
      entry.depth <= maxDepth &&
      (!onlyActiveBranch || entry.isMarked || lastLevel.includes(entry));

    const list = (level: readonly Entry[], attributes: Attributes): string => {
      const items = level.filter(isShown).map(({ page, isMarked, children }) => {
        const inner = String(this.link(page, 'menu-')) + (lastLevelOnly ? '' : list(children, {}));
        return element('li', { class: isMarked ? activeClass : undefined }, inner);
      });
      return items.length === 0 ? '' : String(element('ul', attributes, lines(items)));
    };
    const top = lastLevelOnly ? lastLevel : flatten(entries).filter(({ depth }) => depth === Math.max(minDepth, 0));
    return new Markup(list(top, { class: ulClass || undefined, id: ulId }));
  }
}

/** `{% breadcrumbs separator: ' / ', min_depth: 0 %}` */
export class Breadcrumbs extends NavigationHelper {
  async direct(given?: unknown, named: Attributes = {}): Promise<Markup> {
    const {
      separator = ' > ',
      linkLast,
      minDepth,
      maxDepth,
    } = readSettings(named, ['separator', 'linkLast', 'minDepth', 'maxDepth']);
    const current = currentOf(await this.entries(given), depthOf(minDepth, 1), depthOf(maxDepth, Infinity));
    const crumbs: unknown[] = [];
    for (let entry = current; entry; entry = entry.parent) {
      crumbs.unshift(
        entry === current && !linkLast ? this.translated(entry.page.label) : this.link(entry.page, 'breadcrumbs-'),
      );
    }
    return new Markup(crumbs.map(toHtml).join(toHtml(separator)));
  }
}
