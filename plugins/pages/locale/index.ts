import { asFunction } from 'awilix';
import * as z from 'zod';
import type { Callable } from '../../../helpers/index.js';
import { definePlugin, ForecourtError, type PluginFactory } from '../../../kernel/index.js';
import { option, optionalService } from '../../kit/index.js';
import { LocaleTag, Translate } from './helpers.js';
import { Locale } from './locale.js';
import { flatten, type Messages, readMessageFiles } from './messages.js';
import { Translator } from './translator.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** There once the locale plugin has a locale. */
    translator: Translator;
  }
  interface Exchange {
    readonly locale: Locale;
  }
  interface ViewHelpers {
    locale: Callable<LocaleTag>;
    t: Callable<Translate>;
  }
}

export interface LocaleOptions {
  /** The site's locales. By default, those that have messages. */
  locales?: string | readonly string[];
  /** For visitors who ask for none of them. The first by default. */
  default?: string;
  /** The route parameter that names the locale, or `false` for none. `locale` by default. */
  param?: string | false;
  /** The cookie that names it, or `false` for none. `locale` by default. */
  cookie?: string | false;
  /** A folder of `<locale>.json` files. `createApp` gives the application's `languages`. */
  directory?: string | URL;
  /** Messages by locale, over those in the files. */
  messages?: Readonly<Record<string, Messages>>;
}

const tag = z.string().regex(/^[a-z]{2,8}([-_][a-z\d]{1,8})*$/i, 'expected a locale, such as de or de_AT');
const nameOrNone = z.union([option.text, z.literal([false, '']).transform(() => false as const)]).default('locale');

const options = z.strictObject({
  locales: option.list
    .transform((list) => [...list])
    .pipe(z.array(tag))
    .optional(),
  default: tag.optional(),
  param: nameOrNone,
  cookie: nameOrNone,
  directory: option.folder.optional(),
  messages: z.record(tag, z.unknown()).default({}),
});

function createTranslator(settings: z.output<typeof options>): Translator | undefined {
  const catalogues = settings.directory === undefined ? [] : readMessageFiles(settings.directory);
  for (const [locale, messages] of Object.entries(settings.messages)) {
    catalogues.push([locale, flatten(messages, `locale.messages.${locale}`)]);
  }
  const listed = settings.locales ?? catalogues.map(([locale]) => locale).filter((it) => tag.safeParse(it).success);
  const first = settings.default === undefined ? [] : [settings.default];
  if (first.length + listed.length === 0) return undefined;

  const translator = new Translator([...first, ...listed], settings.param);
  for (const [locale, messages] of catalogues) translator.addMessages(locale, messages);
  return translator;
}

/** Works out each request's locale, and translates messages and route segments. It is idle until it has a locale. */
export const locale: PluginFactory<LocaleOptions> = definePlugin({
  name: 'locale',
  options,
  services(settings) {
    const translator = createTranslator(settings);
    return translator ? { translator: asFunction(() => translator).singleton() } : {};
  },
  exchange: ({ cookie }) => ({
    locale(exchange) {
      const { services } = exchange;
      if (services.container.hasRegistration('translator')) return new Locale(exchange, services.translator, cookie);
      throw new ForecourtError('PLUGIN_OPTIONS', '"locale" has no locales. Set resources.locale.locales.');
    },
  }),
  hooks: () => ({
    boot(services) {
      const helpers = optionalService(services, 'viewHelpers');
      helpers?.add('locale', LocaleTag, { fallback: true });
      helpers?.add('t', Translate, { fallback: true });
    },
  }),
});

export default locale;
export type { Locale, Messages, Translator };
