// A string made from markup has two forms: PHP's, which `raw` prints and functions work on, and one that is safe in HTML.
import { escapeHtml, Markup } from '../../markup.js';
import type { ViewContext } from '../context.js';
import { entriesOf } from './arrays.js';
import { isArray, MixedText, toStr } from './values.js';

/** Whether a value is markup, or an array with markup in it. */
export function holdsMarkup(value: unknown): boolean {
  if (typeof value !== 'object') return false;
  return value instanceof Markup || (isArray(value) && entriesOf(value).some(([, item]) => item instanceof Markup));
}

/** A value's string in its safe form. */
export const htmlOf = (value: unknown): string =>
  value instanceof Markup ? value.toString() : escapeHtml(toStr(value));

export function mixed(context: ViewContext, html: string, source: string): Markup | string {
  if (context.renderState.request.format !== 'html') return source;
  context.memoryLimit.use(html.length);
  return new MixedText(html, source);
}

/** For a string whose tags can no longer be trusted, as after a cut. They are escaped, but its entities are not escaped again. */
export function keepingEntities(context: ViewContext, source: string): Markup | string {
  return mixed(context, source.replace(/[<>"']|&(?!#?\w+;)/g, escapeHtml), source);
}
