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
    navigation: SiteNavigation;
  }
  interface Exchange {
    readonly navigation: Navigation;
  }
  interface ViewHelpers {
    menu: Callable<Menu>;
    breadcrumbs: Callable<Breadcrumbs>;
  }
}

export interface NavigationOptions {
  pages?: Pages;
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
