import { asValue } from 'awilix';
import * as z from 'zod';
import type { Callable } from '../../../helpers/index.js';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { option, optionalService } from '../../kit/index.js';
import { Breadcrumbs, Menu } from './helpers.js';
import { type AccessCheck, Navigation, type SiteNavigation } from './navigation.js';
import { type Page, type Pages, pages } from './pages.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The site's navigation pages and access check, shared by all requests. */
    navigation: SiteNavigation;
  }
  interface Exchange {
    /** This request's navigation pages, which can be changed without affecting other requests. */
    readonly navigation: Navigation;
  }
  interface ViewHelpers {
    /** Renders the navigation pages as nested lists. */
    menu: Callable<Menu>;
    /** Renders the trail of links to the active page. */
    breadcrumbs: Callable<Breadcrumbs>;
  }
}

/** Options of the `navigation` plugin. */
export interface NavigationOptions {
  /** The site's tree of pages, for menus and breadcrumbs. */
  pages?: Pages;
  /** Decides whether a page with a `resource` or `privilege` is shown, in place of the ACL. */
  isAllowed?: AccessCheck;
}

const options = z.strictObject({
  pages: pages.default(() => []),
  isAllowed: option.callback<AccessCheck>().optional(),
});

/** Holds the site's pages, and provides the `menu` and `breadcrumbs` helpers. */
export const navigation: PluginFactory<NavigationOptions> = definePlugin({
  name: 'navigation',
  options,
  services: ({ pages, isAllowed }) => ({ navigation: asValue({ pages, isAllowed }) }),
  exchange: { navigation: (exchange) => new Navigation(exchange.services.navigation, exchange) },
  hooks: () => ({
    boot(services) {
      const helpers = optionalService(services, 'viewHelpers');
      helpers?.add('menu', Menu, { fallback: true });
      helpers?.add('breadcrumbs', Breadcrumbs, { fallback: true });
    },
  }),
});

export default navigation;
export type { AccessCheck, Navigation, Page };
