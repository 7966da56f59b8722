import { escapeHtml, Markup, toHtml, toText } from '../../views/markup.js';
import { Collector, type Placement, readCall } from './collector.js';
import { element, readSettings } from './html.js';
import { ViewHelper } from './view-helper.js';

/** Pieces of text, with what goes between and around them. */
abstract class TextCollector extends Collector<unknown> {
  /** What goes between the items. */
  separator: unknown = '';
  /** What goes before the first item. */
  prefix: unknown = '';
  /** What goes after the last item. */
  postfix: unknown = '';
  /** Where a value goes that names no placement. */
  defaultPlacement: Placement = 'append';
  /** The properties that a template can set with named arguments. */
  protected readonly settings: string[] = ['separator', 'prefix', 'postfix', 'defaultPlacement'];

  /** With a value it adds that, unless it is empty. With none it renders. Named arguments change the settings. */
  direct(...args: unknown[]): Markup | undefined {
    const call = readCall(args);
    Object.assign(this, readSettings(call.others, this.settings));
    if (call.clear) this.clear();
    if (call.values.length === 0) return this.render();
    for (const value of call.values) if (toText(value) !== '') call.place(this, value, this.defaultPlacement);
    return undefined;
  }
}

/** `{% head_title 'Wishes' %}` adds a part, and `{% head_title separator: ' · ' %}` renders. */
export class HeadTitle extends TextCollector {
  render(): Markup {
    const text = toText(this.prefix) + this.items.map(toText).join(toText(this.separator)) + toText(this.postfix);
    return element('title', {}, escapeHtml(text));
  }
}

/** Content that a script leaves for the layout. Text is escaped, and markup is not. */
export class Placeholder extends TextCollector {
  /** What starts every line: text, or a number of spaces. */
  indent: unknown = '';
  protected override readonly settings = ['separator', 'prefix', 'postfix', 'defaultPlacement', 'indent'];

  render(): Markup {
    const { items } = this;
    if (items.length === 0) return new Markup('');
    const indent = typeof this.indent === 'number' ? ' '.repeat(this.indent) : toHtml(this.indent);
    const html = toHtml(this.prefix) + items.map(toHtml).join(toHtml(this.separator)) + toHtml(this.postfix);
    return new Markup(indent + html.replace(/\r\n?|\n/g, (newline) => newline + indent));
  }
}

/** `{% placeholder 'sidebar' do %}…{% endplaceholder %}` adds, and `{% placeholder 'sidebar' %}` renders. */
export class Placeholders extends ViewHelper {
  static override readonly pageWide = true;
  readonly #byName = new Map<string, Placeholder>();

  /** Returns the placeholder of this name, and creates it if needed. */
  get(name: string): Placeholder {
    const placeholder = this.#byName.get(name) ?? new Placeholder();
    this.#byName.set(name, placeholder);
    return placeholder;
  }

  direct(name: unknown, ...args: unknown[]): Markup | undefined {
    return this.get(toText(name)).direct(...args);
  }
}
