import { ForecourtError, suggest } from '../../kernel/index.js';
import { escapeHtml, Markup, toText } from '../../views/markup.js';
import type { View } from '../../views/view.js';
import { expectObject } from '../arguments.js';

/**
 * An element's attributes, by name. `null` and `undefined` leave one out, as does `false` outside `aria-` and `data-`.
 */
export type Attributes = Readonly<Record<string, unknown>>;

// An attribute's name has no escapes. These keep an odd one in one piece, where it means nothing.
const escapeName = (name: string): string =>
  /^[\w:.@-]*$/.test(name) ? name : name.replace(/[^\w:.@-]/gu, (character) => `&#${character.codePointAt(0)};`);

const booleanAttributes = new Set(
  'async autofocus checked defer disabled hidden multiple nomodule readonly required selected'.split(' '),
);

function attributeOf(name: string, value: unknown): string {
  if (name === '' || value === undefined || value === null) return '';
  // `aria-hidden="false"` says something, where `disabled="false"` would say the opposite.
  if (typeof value === 'boolean' && !/^(aria|data)-/.test(name)) {
    return value ? ` ${escapeName(name)}="${booleanAttributes.has(name) ? name : ''}"` : '';
  }
  return ` ${escapeName(name)}="${escapeHtml(Array.isArray(value) ? value.map(toText).join(' ') : toText(value))}"`;
}

function opening(name: string, attributes: Attributes): string {
  let html = `<${name}`;
  for (const key of Object.keys(attributes)) html += attributeOf(key, attributes[key]);
  return html;
}

/** Builds an HTML element. Attributes are escaped, but `inner` is HTML: pass text through `toHtml` first. */
export function element(name: string, attributes: Attributes, inner = ''): Markup {
  return new Markup(`${opening(name, attributes)}>${inner}</${name}>`);
}

export function voidElement(view: View, name: string, attributes: Attributes): Markup {
  return new Markup(`${opening(name, attributes)}${view.doctype.startsWith('XHTML') ? ' />' : '>'}`);
}

/** The attributes, with the URL in one of them checked as the view's escaping asks. */
export function withCheckedUrl(view: View, attributes: Attributes, name: string, isImage = false): Attributes {
  const url = view.checkedUrl(attributes[name], { isImage });
  return url === attributes[name] ? attributes : { ...attributes, [name]: url };
}

/** Joins pieces of HTML with line breaks. */
export function lines(pieces: readonly (Markup | string)[]): string {
  return pieces.join('\n');
}

/**
 * Splits named arguments into a helper's own options, which templates may spell in snake_case, and attributes.
 * Those in `attrs` are always attributes.
 */
export function splitOptions<Name extends string>(
  given: Attributes,
  names: readonly Name[],
): [Partial<Record<Name, unknown>>, Record<string, unknown>] {
  expectObject(given, 'further arguments by name, as in class: "wide" or options: list');
  expectObject(given.attrs ?? undefined, 'each attribute as an argument, as in class: "wide"');
  const options: Partial<Record<string, unknown>> = {};
  let attributes: Record<string, unknown> = {};
  for (const key of Object.keys(given)) {
    const name = key.includes('_') ? key.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase()) : key;
    if (names.includes(name as Name)) options[name] = given[key];
    // Assigning this key would change the object's prototype.
    else if (key === '__proto__') attributes = { ...attributes, [key]: given[key] };
    else if (key !== 'attrs') attributes[key] = given[key];
  }
  return [options, typeof given.attrs === 'object' ? { ...attributes, ...given.attrs } : attributes];
}

/**
 * Reads a view helper's named arguments, which templates may spell in snake_case. Throws for one that is not in
 * `names`.
 */
export function readSettings<Name extends string>(
  given: Attributes,
  names: readonly Name[],
): Partial<Record<Name, unknown>> {
  const [settings, rest] = splitOptions(given, names);
  const [stray] = Object.keys(rest);
  if (stray === undefined) return settings;
  throw new ForecourtError('ARGUMENT_INVALID', `There is no setting "${stray}". ${suggest(stray, names)}`);
}
