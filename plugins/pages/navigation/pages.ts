import * as z from 'zod';
import type { Params } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

/** A page in menus and breadcrumbs. It links to its `uri`, or else to a URL that the router builds. */
export interface Page {
  /** The link's text. It is translated if the site has messages. */
  label: string;
  /** The URL to link to, in place of a URL built by the router. */
  uri?: string;
  /** The name of the route that builds the page's URL. `default` by default. */
  route?: string;
  /** The module that the page links to. */
  module?: string;
  /** The controller that the page links to. */
  controller?: string;
  /** The action that the page links to. */
  action?: string;
  /** More route params for the page's URL. The page is active only if the request has the same values. */
  params?: Params;
  /** The text to put after `#` in the page's URL. */
  fragment?: string;
  /** The pages below this page. */
  pages?: Page[];
  /** Marks the page as active. A page that links by a route is also active when the request matches it. */
  active?: boolean;
  /** `false` hides the page and the pages below it. */
  visible?: boolean;
  /** The page's position among its siblings, lowest first. Pages without an order are numbered 0, 1, 2… */
  order?: number;
  /** The ACL resource that the visitor needs access to for the page to be shown. */
  resource?: string;
  /** The ACL privilege that the visitor needs for the page to be shown. */
  privilege?: string;
  /** The link's `id` attribute, which gets the prefix `menu-` or `breadcrumbs-`. */
  id?: string;
  /** The link's `class` attribute. */
  class?: string;
  /** The link's `title` attribute. It is translated like the label. */
  title?: string;
  /** The link's `target` attribute, such as `_blank`. */
  target?: string;
}

/** Navigation pages as a list or, as in ZF1's config, as an object of pages by name. */
export type Pages = readonly PageConfig[] | Readonly<Record<string, PageConfig>>;
type PageConfig = Omit<Page, 'pages'> & { pages?: Pages };

// An empty XML element is parsed as blank text, and a YAML label of digits as a number.
const isBlank = (given: unknown): boolean => !given || (typeof given === 'string' && given.trim() === '');
const text = z.preprocess((given) => (typeof given === 'number' ? String(given) : given), z.string()).optional();
const textFields = 'uri route module controller action fragment resource privilege id class title target'.split(' ');

const page = z.looseObject({
  ...Object.fromEntries(textFields.map((name) => [name, text])),
  label: text.default(''),
  params: z.preprocess((given) => (isBlank(given) ? undefined : given), z.record(z.string(), z.unknown()).optional()),
  active: option.flag.optional(),
  visible: option.flag.optional(),
  order: z
    .preprocess((given) => (given !== 0 && isBlank(given) ? undefined : given), option.integer.optional())
    .optional(),
  get pages() {
    return pages.optional();
  },
});

const asList = (given: unknown): unknown =>
  isBlank(given) ? [] : typeof given === 'object' ? Object.values(given as object) : given;

type PagesSchema = z.ZodType<Page[], Pages>;

export const pages: PagesSchema = z.preprocess(asList, z.array(page)) as z.ZodType as PagesSchema;
