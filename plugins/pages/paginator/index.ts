import type { Callable } from '../../../helpers/index.js';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { optionalService } from '../../kit/index.js';
import { PaginationControl } from './control.js';
import { Paginate } from './paginate.js';

/** Inherited, so that an application can declare a helper of its own with this name. */
interface PaginatorHelpers {
  /** Returns one page of a kysely query or an array. */
  paginate: Callable<Paginate>;
}

/** Inherited, so that an application can declare a helper of its own with this name. */
interface PaginatorViewHelpers {
  /** Renders the links to a list's other pages. */
  paginationControl: Callable<PaginationControl>;
}

declare module '../../../kernel/index.js' {
  interface Helpers extends PaginatorHelpers {}
  interface ViewHelpers extends PaginatorViewHelpers {}
}

/** Provides the `paginate` action helper and the `pagination_control` view helper. */
export const paginator: PluginFactory = definePlugin({
  name: 'paginator',
  hooks: () => ({
    boot(services) {
      optionalService(services, 'actionHelpers')?.add('paginate', Paginate);
      optionalService(services, 'viewHelpers')?.add('paginationControl', PaginationControl);
    },
  }),
});

export default paginator;
export type { Paginated, ScrollingStyle } from './pages.js';
export type { PaginateOptions } from './paginate.js';
export type { PageableQuery } from './source.js';
