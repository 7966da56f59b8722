import { isPlainObject, ViewHelper } from '../../../helpers/index.js';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { Markup, toHtml, toText } from '../../../views/index.js';
import { optionalService } from '../../kit/index.js';
import type { Translator } from './translator.js';

/** The base class of view helpers that use the locale. */
export abstract class LocaleHelper extends ViewHelper {
  /** The `translator` service, or `undefined` if the site has no locales. */
  protected readonly translator: Translator | undefined;

  constructor(services: Services) {
    super();
    this.translator = optionalService(services, 'translator');
  }

  /** The locale that the view renders in, or an empty string if the site has no locales. */
  protected get locale(): string {
    const { exchange, setting } = this.view;
    return setting.locale ?? this.translator?.localeFor({}, exchange) ?? '';
  }
}

/** The `locale` view helper, for `<html lang="{% locale %}">`. */
export class LocaleTag extends LocaleHelper {
  /** Returns the view's locale as a language tag, such as `de-AT`. */
  direct(): string {
    return this.locale.replaceAll('_', '-');
  }
}

/** The `t` view helper, which translates a message: `{{ 'greeting' | t: name: user.name }}`. */
export class Translate extends LocaleHelper {
  /** Translates a message. Named arguments fill `%{name}`, and positional arguments fill ZF1's `%s` and `%1$s`. */
  direct(id: unknown, ...args: unknown[]): Markup | string {
    const message = this.translator?.translate(toText(id), this.locale) ?? toText(id);
    return args.length === 0 ? message : fillPlaceholders(message, args);
  }
}

/** The `plural` view helper: `{{ '%d boat' | plural: '%d boats', boats.size }}`. */
export class Plural extends LocaleHelper {
  static override readonly replaceable = true;

  /** Translates a message in the form for `count`. The count fills the first placeholder, and `%{count}`. */
  direct(one: unknown, many: unknown, count: unknown, ...args: unknown[]): Markup | string {
    const number = Number(toText(count));
    if (!Number.isFinite(number)) {
      const message = `"plural" got ${JSON.stringify(toText(count))} as its count. Write 'one' | plural: 'many', 2`;
      throw new ForecourtError('ARGUMENT_INVALID', message);
    }
    const untranslated = toText(Math.abs(number) === 1 ? one : many);
    // An application's own translator may have no plurals.
    const message =
      this.translator?.plural?.(toText(one), toText(many), number, this.locale) ??
      this.translator?.translate(untranslated, this.locale) ??
      untranslated;
    const last = args.at(-1);
    const [positional, named] = isPlainObject(last) ? [args.slice(0, -1), last] : [args, {}];
    return fillPlaceholders(message, [count ?? 0, ...positional, { count: count ?? 0, ...named }]);
  }
}

function fillPlaceholders(message: string, args: readonly unknown[]): Markup | string {
  const last = args.at(-1);
  const named = new Map(isPlainObject(last) ? Object.entries(last) : []);
  // Messages are escaped, so a translation cannot break the page. Only an argument can be markup, such as a link.
  const hasMarkup = [...args, ...named.values()].some((value) => value instanceof Markup);
  const print = hasMarkup ? toHtml : toText;
  let next = 0;
  const filled = print(message).replace(
    /%(?:\{(\w+)\}|(?:(\d+)\$)?[sd]|%)/g,
    (whole, name?: string, position?: string) => {
      if (whole === '%%') return '%';
      if (name !== undefined) return named.has(name) ? print(named.get(name)) : whole;
      return print(args[position === undefined ? next++ : Number(position) - 1]);
    },
  );
  return hasMarkup ? new Markup(filled) : filled;
}
