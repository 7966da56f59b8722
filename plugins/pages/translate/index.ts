import { asValue } from 'awilix';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { logWarnings, optionalService, StackIndex } from '../../kit/index.js';
import { type Loaded, loadTranslations } from './load.js';
import { options, type TranslateOptions } from './options.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** @internal What `resources.translate` names. */
    'forecourt:translationFiles': Loaded;
  }
}

/** Reads gettext, CSV and INI files, and gives their messages to the `locale` plugin. */
export const translate: PluginFactory<TranslateOptions> = definePlugin({
  name: 'translate',
  // Before the bootstrap steps, which may use the translator.
  stackIndex: StackIndex.translate,
  options: options.transform(loadTranslations),
  services: (loaded) => ({ 'forecourt:translationFiles': asValue(loaded) }),
  setup(services) {
    const { files, defaultLocale } = services['forecourt:translationFiles'];
    if (files.length > 0) optionalService(services, 'forecourt:useTranslations')?.(services, files, defaultLocale);
  },
  hooks: (_, { findings }) => ({
    boot(services) {
      logWarnings(
        services,
        findings.map(({ message }) => message),
      );
      optionalService(services, 'consoleCommands')?.addCheck(() => findings.filter(({ level }) => level === 'problem'));
    },
  }),
}) as PluginFactory<TranslateOptions>;

export default translate;
export type { TranslateOptions };
