import { basename, dirname, extname, sep } from 'node:path';

let languages: Intl.DisplayNames | undefined;

/** Whether a name is a locale, such as `de` or `zh_Hant_TW`, and not a word such as `app` or `nav`. */
function isLocale(name: string): boolean {
  const [, language] = /^([a-z]{2,3})([-_][a-z]{4})?([-_]([a-z]{2}|\d{3}))?$/i.exec(name) ?? [];
  // A script has a capital, which tells `sr_Latn` from `de_form`.
  if (!language || /[-_][a-z]{4}/.test(name)) return false;
  if (language.length === 3) return Intl.NumberFormat.supportedLocalesOf(language)[0] === language;
  languages ??= new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  return languages.of(language) !== undefined;
}

/** Finds the locale in names such as `de_AT.mo`, `shop.de.csv` and `my-shop-de_AT.ini`. The last one wins. */
export function localeInFileName(path: string): string | undefined {
  for (const part of basename(path, extname(path)).split('.').reverse()) {
    const words = part.split(/(?<=[-_])/);
    const endings = words.map((_, at) => words.slice(at).join(''));
    const beginnings = words.map((_, at) =>
      words
        .slice(0, words.length - at)
        .join('')
        .replace(/[-_]$/, ''),
    );
    const found = [...endings, ...beginnings].find(isLocale);
    if (found) return found;
  }
  return undefined;
}

/** Finds the locale in paths such as `de_AT/shop.mo` and `de_AT.UTF-8/LC_MESSAGES/shop.mo`. The nearest folder wins. */
export function localeInFolderName(path: string): string | undefined {
  return dirname(path)
    .split(sep)
    .map((name) => name.replace(/\..*/, ''))
    .findLast(isLocale);
}
