import { Markup, toHtml } from '../../views/markup.js';
import { isPlainObject } from '../arguments.js';
import { type Attributes, element, lines, splitOptions } from './html.js';
import { ViewHelper } from './view-helper.js';

function listOf(tag: string, items: readonly unknown[], attributes: Attributes): Markup {
  const entries: string[] = [];
  for (const item of items) {
    // A nested list goes inside the item before it.
    entries.push(Array.isArray(item) ? (entries.pop() ?? '') + String(listOf(tag, item, attributes)) : toHtml(item));
  }
  return element(tag, attributes, lines(entries.map((html) => element('li', {}, html))));
}

const toItems = (items: unknown): unknown[] =>
  Array.isArray(items) ? items : items === undefined || items === null ? [] : [items];

/** `{{ items | html_list: ordered: true, class: 'steps' }}`: a `ul` or `ol` of the items. */
export class HtmlList extends ViewHelper {
  direct(items: unknown, options: Attributes = {}): Markup {
    const [{ ordered }, attributes] = splitOptions(options, ['ordered']);
    return listOf(ordered ? 'ol' : 'ul', toItems(items), attributes);
  }
}

/** `{% form_errors errors.title %}`: a list of messages, or nothing if there are none. */
export class FormErrors extends ViewHelper {
  direct(errors: unknown, options: Attributes = {}): Markup {
    const messages = isPlainObject(errors) ? Object.values(errors) : toItems(errors);
    return messages.length === 0
      ? new Markup('')
      : listOf('ul', messages.flat(), { class: 'errors', ...splitOptions(options, [])[1] });
  }
}
