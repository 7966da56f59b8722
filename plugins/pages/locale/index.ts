import { asFunction, asValue } from 'awilix';
import * as z from 'zod';
import type { Callable } from '../../../helpers/index.js';
import { definePlugin, ForecourtError, type PluginFactory, type Services } from '../../../kernel/index.js';
import { option, optionalService } from '../../kit/index.js';
import { FormatDate, FormatMoney, FormatNumber, TimeAgo } from './formats.js';
import { LocaleTag, Plural, Translate } from './helpers.js';
import { Locale } from './locale.js';
import { flattenMessages, type Messages, readMessageFiles } from './messages.js';
import { type Translations, Translator } from './translator.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Holds the site's locales and translates messages. Registered only if at least one locale is configured. */
    translator: Translator;
    /** Gives `translator` the messages of other files, and their locales. Call it once, in a plugin's `setup`. */
    'forecourt:useTranslations': (services: Services, files: readonly Translations[], byDefault?: string) => void;
  }
  interface Exchange {
    /** The request's locale, which can be read, changed and remembered in a cookie. */
    readonly locale: Locale;
  }
  interface ViewHelpers {
    /** Returns the view's locale as a language tag, for `<html lang>`. */
    locale: Callable<LocaleTag>;
    /** Translates a message into the view's locale, and fills its placeholders. */
    t: Callable<Translate>;
  }
}

/** Options of the `locale` plugin. */
export interface LocaleOptions {
  /** The locales that the site supports. By default, every locale that has messages. */
  locales?: string | readonly string[];
  /** The locale for visitors who ask for no supported locale. The first of `locales` by default. */
  default?: string;
  /** The route parameter that names the locale, or `false` for none. `locale` by default. */
  param?: string | false;
  /** The cookie that stores the visitor's locale, or `false` for none. `locale` by default. */
  cookie?: string | false;
  /** The folder of `<locale>.json` message files. With `createApp`, the application's `languages` folder. */
  directory?: string | URL;
  /** Messages by locale. They override messages from `directory` that have the same id. */
  messages?: Readonly<Record<string, Messages>>;
}

const tag = z.string().regex(/^[a-z]{2,8}([-_][a-z\d]{1,8})*$/i, 'expected a locale, such as de or de_AT');
const nameOrFalse = z.union([option.text, z.literal([false, '']).transform(() => false as const)]).default('locale');

const options = z.strictObject({
  locales: option.list
    .transform((list) => [...list])
    .pipe(z.array(tag))
    .optional(),
  default: tag.optional(),
  param: nameOrFalse,
  cookie: nameOrFalse,
  directory: option.folder.optional(),
  messages: z.record(tag, z.unknown()).default({}),
});

function createTranslator(
  settings: z.output<typeof options>,
  files: readonly Translations[] = [],
  filesDefault?: string,
): Translator | undefined {
  const catalogues = settings.directory === undefined ? [] : readMessageFiles(settings.directory);
  for (const [locale, messages] of Object.entries(settings.messages)) {
    catalogues.push([locale, flattenMessages(messages, `locale.messages.${locale}`)]);
  }
  const found = [...catalogues.map(([locale]) => locale), filesDefault ?? '', ...files.map(({ locale }) => locale)];
  const listed = settings.locales ?? found.filter((it) => tag.safeParse(it).success);
  const first = settings.default === undefined ? [] : [settings.default];
  if (first.length + listed.length === 0) return undefined;

  const translator = new Translator([...first, ...listed], settings.param);
  for (const file of files) translator.addTranslations(file);
  for (const [locale, messages] of catalogues) translator.addMessages(locale, messages);
  return translator;
}

/** These are not declared in `ViewHelpers`, where they would clash with an application's own of the same name. */
const formatHelpers = {
  plural: Plural,
  formatNumber: FormatNumber,
  formatMoney: FormatMoney,
  formatDate: FormatDate,
  timeAgo: TimeAgo,
};

/** Chooses each request's locale, and translates messages and route segments. Does nothing without locales. */
export const locale: PluginFactory<LocaleOptions> = definePlugin({
  name: 'locale',
  options,
  services(settings) {
    const translator = createTranslator(settings);
    const registration = translator && asFunction(() => translator).singleton();
    const useTranslations: Services['forecourt:useTranslations'] = ({ container }, files, byDefault) => {
      // An application's own translator stays.
      if (container.hasRegistration('translator') && container.getRegistration('translator') !== registration) return;
      const withFiles = createTranslator(settings, files, byDefault);
      if (withFiles) container.register({ translator: asValue(withFiles) });
    };
    return { 'forecourt:useTranslations': asValue(useTranslations), ...(registration && { translator: registration }) };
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
      for (const [name, Helper] of Object.entries(formatHelpers)) helpers?.add(name, Helper);
      const translator = optionalService(services, 'translator');
      if (!(translator instanceof Translator)) return;
      optionalService(services, 'consoleCommands')?.addCheck(async (all) =>
        (await import('./check.js')).checkMessages(all, translator),
      );
    },
  }),
});

export default locale;
export type { Locale, Messages, Translations, Translator };
