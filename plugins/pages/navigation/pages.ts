import * as z from 'zod';
import type { Params } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

/** A page links to its `uri`, or else by a route: its own `route`, or the default one. */
export interface Page {
  label: string;
  uri?: string;
  route?: string;
  module?: string;
  controller?: string;
  action?: string;
  params?: Params;
  fragment?: string;
  pages?: Page[];
  /** A routed page is also active when the request matches it. */
  active?: boolean;
  visible?: boolean;
  /** Siblings sort by it. Those without one count 0, 1, 2… */
  order?: number;
  resource?: string;
  privilege?: string;
  id?: string;
  class?: string;
  title?: string;
  target?: string;
}

/** A list, or as in ZF1's config, pages by name. */
export type Pages = readonly PageConfig[] | Readonly<Record<string, PageConfig>>;
type PageConfig = Omit<Page, 'pages'> & { pages?: Pages };

// XML gives an empty element as blank text, and YAML gives a label of digits as a number.
const isBlank = (given: unknown): boolean => !given || (typeof given === 'string' && given.trim() === '');
const text = z.preprocess((given) => (typeof given === 'number' ? String(given) : given), z.string()).optional();
const texts = 'uri route module controller action fragment resource privilege id class title target'.split(' ');

const page = z.looseObject({
  ...Object.fromEntries(texts.map((name) => [name, text])),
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

export const pages: z.ZodType<Page[], Pages> = z.preprocess(asList, z.array(page)) as z.ZodType as z.ZodType<
  Page[],
  Pages
>;
