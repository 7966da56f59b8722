import { decodeHTMLStrict } from 'entities/decode';
import { type Context, filters, type Liquid, toValue } from 'liquidjs';
import { asOutput, ScriptJson, scriptSafe } from '../format.js';
import { escapeHtml, hasTags, Markup, toHtml, toSource, toText, unwrap } from '../markup.js';
import { aroundTags, mapPieces, splitHtml } from '../markup-editing.js';
import type { ViewContext } from './context.js';

export interface FilterCall {
  readonly context: Context;
  readonly token: { readonly args: readonly unknown[] };
}
export type Handler = (this: FilterCall, value: unknown, ...args: unknown[]) => unknown;

export const builtIn = filters as Record<string, unknown> as Readonly<Record<string, Handler>>;

const isMarkup = (value: unknown): value is Markup => value instanceof Markup;
const isHtml = ({ context }: FilterCall): boolean => (context as ViewContext).renderState.request.format === 'html';
const isJson = ({ context }: FilterCall): boolean => (context as ViewContext).renderState.request.format === 'json';
const verbatim = (call: FilterCall, text: string): unknown =>
  isJson(call) ? asOutput('json', text) : new Markup(text);
const run = (call: FilterCall, name: string, value: unknown, ...args: unknown[]): string =>
  builtIn[name]?.call(call, value, ...args) as string;

/** Most filters work on text, and what they give is escaped like any other. */
function onText(handler: Handler): Handler {
  return function (value, ...args) {
    for (let at = 0; at < args.length; at++) args[at] = unwrap(args[at]);
    return handler.call(this, unwrap(value), ...args);
  };
}

/** These cut or join without harm to markup, once the plain parts are escaped. */
function keepingMarkup(name: string): Handler {
  return function (value, ...args) {
    const context = this.context as ViewContext;
    if (![value, ...args].some(isMarkup)) return run(this, name, toSource(value), ...args.map(toSource));
    return context.output(run(this, name, context.print(value), ...args.map((arg) => context.print(arg))));
  };
}

/** What to look for, as HTML. In markup, a search that is written with tags means tags, and not text that looks like them. */
function searchIn(value: unknown, search: unknown): string {
  if (!isMarkup(value)) return escapeHtml(toText(search));
  if (isMarkup(search)) return String(search);
  return mapPieces(toSource(search), (piece, kind) =>
    kind === 'tag' && piece.endsWith('>') ? piece : escapeHtml(piece),
  );
}

/** Searching escaped text would find the insides of its entities, so text is searched while it is still text. */
function replacing(name: string): Handler {
  const which = name.endsWith('_first') ? 'first' : name.endsWith('_last') ? 'last' : 'all';
  return function (value, search, given) {
    const replacement = name.startsWith('remove') ? '' : given;
    if (!isHtml(this) || ![value, replacement].some((it) => isMarkup(it) && hasTags(it)))
      return run(this, name, toText(value), toText(search), toText(replacement));
    const [html, joint] = [toHtml(value), toHtml(replacement)];
    const parts = splitHtml(html, searchIn(value, search), which);
    this.context.memoryLimit.use(html.length + (parts.length - 1) * joint.length);
    return new Markup(parts.join(joint));
  };
}

/** Characters to strip are text too: the letters of an entity are not among them. */
function stripping(name: string): Handler {
  return function (value, characters) {
    if (characters === undefined) return keepingMarkup(name).call(this, value);
    if (!isMarkup(value) || !hasTags(value)) return run(this, name, toText(value), toText(characters));
    const [before, between, after] = aroundTags(String(value));
    const strip = (side: string, html: string): string =>
      name === 'strip' || name === side
        ? escapeHtml(run(this, side, decodeHTMLStrict(html), toText(characters)))
        : html;
    return new Markup(strip('lstrip', before) + between + strip('rstrip', after));
  };
}

function changingCase(name: string): Handler {
  return function (value) {
    if (!isMarkup(value) || !hasTags(value)) return run(this, name, toText(value));
    return new Markup(mapPieces(String(value), (piece, kind) => (kind === 'plain' ? run(this, name, piece) : piece)));
  };
}

const ownFilters: Readonly<Record<string, Handler>> = {
  escape(value) {
    return new Markup(run(this, 'escape', toText(value)));
  },
  escape_once(value) {
    return new Markup(run(this, 'escape_once', toSource(value)));
  },
  newline_to_br(value) {
    return new Markup(run(this, 'newline_to_br', isHtml(this) ? toHtml(value) : toSource(value)));
  },
  strip_html(value) {
    if (!isMarkup(value)) return run(this, 'strip_html', toSource(value));
    this.context.memoryLimit.use(String(value).length);
    return decodeHTMLStrict(mapPieces(String(value), (piece, kind) => (kind === 'tag' ? '' : piece)));
  },
  uniq(value) {
    const items = builtIn.uniq?.call(this, unwrap(value)) as unknown[];
    const seen = new Set<unknown>();
    return items.filter((item) => !seen.has(unwrap(item)) && seen.add(unwrap(item)));
  },
  default(value, ...args) {
    return isMarkup(value) && String(value) !== '' ? value : builtIn.default?.call(this, unwrap(value), ...args);
  },
  join(value, separator) {
    const isText = (item: unknown): boolean => typeof item === 'string';
    if (isText(separator) && Array.isArray(value) && value.every(isText)) return run(this, 'join', value, separator);
    const items: unknown[] = [toValue(value) ?? []].flat();
    const context = this.context as ViewContext;
    const hasMarkup = context.renderState.request.format !== 'text' && [...items, separator].some(isMarkup);
    const print = (item: unknown): unknown =>
      hasMarkup ? context.print(item) : item instanceof Date ? toSource(item) : item;
    const text = run(this, 'join', items.map(print), separator === undefined ? separator : print(separator));
    return hasMarkup ? context.output(text) : text;
  },
  /** JSON that can stand in a script element: it has nothing that could end one, or a quoted string around it. */
  script_json(value) {
    const json = run(this, 'json', unwrap(toValue(value))) ?? 'null';
    return isJson(this) ? verbatim(this, scriptSafe(json)) : new ScriptJson(scriptSafe(json));
  },
  json(value, ...args) {
    const json = run(this, 'json', unwrap(value), ...args.map(unwrap));
    return isJson(this) ? verbatim(this, scriptSafe(json ?? 'null')) : json;
  },
};

const kinds: readonly [names: string, make: (name: string) => Handler][] = [
  ['append prepend strip_newlines squish normalize_whitespace', keepingMarkup],
  ['strip lstrip rstrip', stripping],
  ['replace replace_first replace_last remove remove_first remove_last', replacing],
  ['upcase downcase', changingCase],
  // Their arguments become items of a list, and stay what they are.
  ['push unshift', (name) => builtIn[name] as Handler],
];

/** The adapted filters that the application has not replaced. */
export const standardFilters = new WeakSet<Handler>();

/** Makes every filter deal with markup, so that nothing is escaped twice and nothing goes unescaped. */
export function adaptFilters(liquid: Liquid): void {
  const registered = liquid.filters as Record<string, unknown>;
  // One that the application has replaced is treated like any other of its own.
  const isOriginal = (name: string): boolean => registered[name] === builtIn[name];
  const special = new Map(Object.entries({ ...ownFilters, xml_escape: ownFilters.escape as Handler }));
  for (const [names, make] of kinds) for (const name of names.split(' ')) special.set(name, make(name));

  for (const name of new Set([...Object.keys(registered), ...special.keys()])) {
    const [filter, isStandard] = [registered[name], isOriginal(name)];
    if (special.has(name) && isStandard) registered[name] = special.get(name);
    else if (typeof filter === 'function') registered[name] = onText(filter as Handler);
    if (isStandard && typeof registered[name] === 'function') standardFilters.add(registered[name] as Handler);
  }
  // As markup, it also survives `assign` and later filters.
  liquid.registerFilter('raw', function (this: FilterCall, value: unknown) {
    return toValue(value) ? verbatim(this, toSource(value)) : value;
  });
}
