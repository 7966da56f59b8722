import { isPlain, ViewHelper } from '../../../helpers/index.js';
import type { Services } from '../../../kernel/index.js';
import { Markup, toHtml, toText } from '../../../views/index.js';
import { optionalService } from '../../kit/index.js';
import type { Translator } from './translator.js';

abstract class LocaleHelper extends ViewHelper {
  protected readonly translator: Translator | undefined;

  constructor(services: Services) {
    super();
    this.translator = optionalService(services, 'translator');
  }

  /** Empty while the plugin is idle. */
  protected get locale(): string {
    const { exchange, setting } = this.view;
    return setting.locale ?? this.translator?.localeFor({}, exchange) ?? '';
  }
}

/** `<html lang="{% locale %}">`: the view's locale, spelt as HTML wants it. */
export class LocaleTag extends LocaleHelper {
  direct(): string {
    return this.locale.replaceAll('_', '-');
  }
}

/** `{{ 'greeting' | t: name: user.name }}` fills `%{name}`. Positional arguments fill ZF1's `%s` and `%1$s`. */
export class Translate extends LocaleHelper {
  direct(id: unknown, ...args: unknown[]): Markup | string {
    const message = this.translator?.translate(toText(id), this.locale) ?? toText(id);
    if (args.length === 0) return message;

    const last = args.at(-1);
    const named = new Map(isPlain(last) ? Object.entries(last) : []);
    // A message is text, so that a translator cannot break the page. Only an argument can be markup, such as a link.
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
}
