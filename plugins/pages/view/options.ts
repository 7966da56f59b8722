import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import { doctypes } from '../../../helpers/index.js';
import type { ConfigureLiquid, LiquidSettings, Variables, ViewEngine } from '../../../views/index.js';
import { option } from '../../kit/index.js';

/** The options of the `view` plugin. */
export interface ViewOptions extends Partial<LiquidSettings> {
  /** Variables for every page, partial and e-mail. */
  globals?: Variables;
  /** Files by template name. They come before every script and layout path. */
  templateMap?: Readonly<Record<string, string | URL>>;
  /** The doctype of pages, by its name in ZF1. `HTML5` by default. */
  doctype?: string;
  /** `https://example.com`: for absolute URLs, in place of the request's host. */
  serverUrl?: string;
  /** Another engine in place of Liquid. */
  engine?: ViewEngine;
}

function accepts(options: Intl.DateTimeFormatOptions, locale?: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat(locale, options));
  } catch {
    return false;
  }
}

const isEngine = (engine?: Partial<ViewEngine>): boolean =>
  typeof engine?.render === 'function' && typeof engine.suffix === 'string';

export const viewOptions = z.strictObject({
  globals: z.record(z.string(), z.unknown()).default({}),
  templateMap: z
    .record(
      z.string(),
      option.file.transform((it) => pathToFileURL(it)),
    )
    .default({}),
  doctype: z
    .string()
    .toUpperCase()
    .pipe(z.enum([...doctypes.keys()]))
    .default('HTML5'),
  serverUrl: option.origin('expected an origin, such as https://example.com').optional(),
  reload: option.flag.optional(),
  compile: option.flag.default(true),
  escaping: z.enum(['html', 'contextual']).default('html'),
  engine: z.custom<ViewEngine>((engine) => isEngine(engine as ViewEngine), 'expected { suffix, render }').optional(),
  timeZone: z
    .string()
    .refine((timeZone) => accepts({ timeZone }), 'expected a zone, such as Europe/Oslo')
    .default('UTC'),
  dateLocale: z
    .string()
    .refine((locale) => accepts({}, locale), 'expected a locale, such as nb-NO')
    .default('en-US'),
  maxDepth: option.positive.default(50),
  timeLimit: option.positive.default(5000),
  memoryLimit: option.positive.default(20_000_000),
  configureLiquid: option.callback<ConfigureLiquid>().optional(),
});
