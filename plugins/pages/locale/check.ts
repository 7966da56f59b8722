import type { Services } from '../../../kernel/index.js';
import { optionalService } from '../../kit/index.js';
import type { Finding } from '../../tools/console/index.js';
import type { Translator } from './translator.js';

const languageOf = (locale = ''): string => locale.toLowerCase().replace(/[-_].*/, '');

/** Returns the literal ids that templates give to `t` and `plural`. */
async function idsInTemplates(services: Services): Promise<string[]> {
  const views = optionalService(services, 'views');
  if (!views) return [];
  const ids: string[] = [];
  for (const { module, read } of views.list()) {
    try {
      const template = read();
      for (const { kind, name, args } of template ? await views.referencesOf(template, { module }) : []) {
        if (kind === 'helper' && (name === 't' || name === 'plural') && args[0]) ids.push(args[0]);
      }
    } catch {
      // The check of templates reports one that cannot be read.
    }
  }
  return ids;
}

/** Lists the messages that each locale lacks. They are notes, as the page still shows the id. */
export async function checkMessages(services: Services, translator: Translator): Promise<Finding[]> {
  const ids = [...new Set([...translator.ids, ...(await idsInTemplates(services))])].sort();
  return translator.locales.flatMap((locale): Finding[] => {
    const missing = ids.filter((id) => !translator.has(id, locale));
    // A default language with no messages is the language that the ids are written in.
    const isSource = missing.length === ids.length && languageOf(locale) === languageOf(translator.locales[0]);
    if (isSource || missing.length === 0) return [];
    const list = missing.map((id) => JSON.stringify(id)).join(', ');
    const message = `The locale ${locale} lacks ${missing.length} of ${ids.length} messages: ${list}.`;
    return [{ level: 'note', kind: 'translation', message }];
  });
}
