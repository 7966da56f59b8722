// The filters that `php_rules` puts in place of Liquid's own operations, and those for PHP's syntax that Liquid lacks.
import { toValue } from 'liquidjs';
import { asOutput } from '../../format.js';
import { Markup } from '../../markup.js';
import { selectItems } from '../compiler/loops.js';
import type { ViewContext } from '../context.js';
import { add, divide, modulo, multiply, step, subtract } from './arithmetic.js';
import { arrayOf, type Entry, entriesOf, type Key, nextKey, toKey, valuesOf } from './arrays.js';
import { displayed, fromBytes, hasStrayBytes, toBytes } from './bytes.js';
import { compare, isIdentical } from './compare.js';
import { htmlOf, mixed } from './markup-results.js';
import { float } from './numbers.js';
import { array } from './parameters.js';
import { isArray, isSet, plain, toBool, toFloat, toInt, toStr, typeOf } from './values.js';

type Filters = Readonly<Record<string, (this: { context: ViewContext }, ...values: unknown[]) => unknown>>;

const toStringValue = (value: unknown): Markup | string => (value instanceof Markup ? value : toStr(value));

/** An output without `raw` stands for ZF1's `escape`, which throws on an array where `echo` prints "Array". */
function escapable(value: unknown): string {
  if (isArray(value)) throw new TypeError('An array cannot be escaped. Join it with php_implode');
  return toStr(value);
}

/** Prints a form with the `form` helper, as ZF1's forms print themselves. Returns `undefined` for any other value. */
function printedForm({ renderState }: ViewContext, value: unknown): unknown {
  const isForm = typeof value === 'object' && value !== null && 'enctype' in value && 'addError' in value;
  return isForm ? renderState.request.callHelper('form', [value]) : undefined;
}

function concatenate(context: ViewContext, left: unknown, right: unknown): unknown {
  const [start, end] = [toStr(left), toStr(right)];
  context.memoryLimit.use(start.length + end.length);
  // The halves of a character that was cut in two may meet again.
  const join = (a: string, b: string): string => (hasStrayBytes(b.charAt(0)) ? fromBytes(toBytes(a + b)) : a + b);
  if (!(left instanceof Markup) && !(right instanceof Markup)) return join(start, end);
  return mixed(context, join(htmlOf(left), htmlOf(right)), join(start, end));
}

/** `$value[$key]`, or `$value->key`. */
function at(this: { context: ViewContext }, given: unknown, name: unknown): unknown {
  const type = typeOf(given);
  if (type !== 'string' && type !== 'array' && type !== 'object') return undefined;
  const [value, key] = [plain(given), toKey(name)];
  if (typeof value === 'string') {
    const byte = typeof key === 'number' ? toBytes(value).at(key) : undefined;
    return byte && fromBytes(byte);
  }
  if (Array.isArray(value)) return typeof key === 'number' ? (value[key] as unknown) : undefined;
  if (value instanceof Map) return (value.get(key) ?? value.get(String(key))) as unknown;
  const isMissing = isArray(value) ? !Object.hasOwn(value, String(key)) : key === 'size' && !(key in (value as object));
  return isMissing ? undefined : this.context.readProperty(value as object, String(key));
}

/** For each depth of loops, the keys of the loop that runs there. */
const keysIn = (context: ViewContext): Key[][] => context.getRegister<Key[][]>('php:keys', []);
const loopsIn = (context: ViewContext): unknown[] => context.getRegister<unknown[]>('forloops', []);

/** No template can spell these names, and so no application can have taken them. */
export const rewrittenFilters: Filters = {
  'php:bool': toBool,
  'php:not': (value) => !toBool(value),
  'php:==': (left, right) => compare(left, right) === 0,
  'php:!=': (left, right) => compare(left, right) !== 0,
  'php:<': (left, right) => compare(left, right) < 0,
  'php:<=': (left, right) => compare(left, right) <= 0,
  'php:>': (left, right) => compare(right, left) < 0,
  'php:>=': (left, right) => compare(right, left) <= 0,
  'php:case': (subject, ...candidates) => candidates.findIndex((it) => compare(subject, it) === 0),
  'php:plus': add,
  'php:minus': subtract,
  'php:times': multiply,
  'php:divided_by': divide,
  'php:modulo': modulo,
  'php:at': at,
  'php:append'(value, end) {
    return concatenate(this.context, value, end);
  },
  'php:prepend'(value, start) {
    return concatenate(this.context, start, value);
  },
  'php:echo'(value) {
    if (!(value instanceof Markup)) return printedForm(this.context, value) ?? displayed(escapable(value));
    return hasStrayBytes(value.toString()) ? this.context.output(displayed(value.toString())) : value;
  },
  'php:raw'(value) {
    const { format } = this.context.renderState.request;
    return printedForm(this.context, value) ?? asOutput(format === 'json' ? format : 'html', toStr(value));
  },
  /** Liquid takes a variable named `size` that is not set for the number of variables. */
  'php:variable'(name) {
    return at.call(this, this.context.scopeOf(name as string), name);
  },
  'php:loop'(collection, offset, limit, reversed) {
    const entries = entriesOf(collection);
    const modifiers = { offset: toValue(offset) as number, limit: toValue(limit) as number, reversed };
    const keys = entries.map(([key]) => key);
    keysIn(this.context)[loopsIn(this.context).length] = selectItems(keys, modifiers) as Key[];
    return valuesOf(entries);
  },
  'php:key'(loop) {
    const keys = keysIn(this.context)[loopsIn(this.context).indexOf(loop)];
    return keys?.[(loop as { index0(): number }).index0()];
  },
};

/** What an array holds for a value. `nil` and `empty` are objects of liquidjs's, which a helper should not find there. */
const stored = (value: unknown): unknown => (isSet(value) ? value : null);

/** A copy of an array with one more entry. As in PHP, null and false become arrays. */
function withEntry(context: ViewContext, target: unknown, keyOf: (entries: Entry[]) => Key, value: unknown): object {
  const entries = !isSet(target) || target === false ? [] : array(target);
  // The copy usually replaces the original, so only the new item counts. Its time counts in full.
  context.memoryLimit.use(1);
  context.spend(entries.length);
  return arrayOf([...entries, [keyOf(entries), stored(value)]]);
}

export const syntaxFilters: Filters = {
  php_bool: toBool,
  php_int: toInt,
  php_float: (value) => float(toFloat(value)),
  php_string: toStringValue,
  php_identical: isIdentical,
  php_isset: isSet,
  php_empty: (value) => !toBool(value),
  php_if: (test, consequent, alternative) => (toBool(test) ? consequent : alternative),
  php_or: (value, alternative) => (toBool(value) ? value : alternative),
  php_coalesce: (value, alternative) => (isSet(value) ? value : alternative),
  php_increment: (value) => step(value, 1),
  php_decrement: (value) => step(value, -1),
  php_at: at,
  php_list: () => [],
  php_array: (...items) => items.map(stored),
  php_map(...parts) {
    if (parts.length % 2 === 1) throw new TypeError('php_map needs a value for each key');
    return arrayOf(parts.flatMap((key, at): Entry[] => (at % 2 === 0 ? [[toKey(key), stored(parts[at + 1])]] : [])));
  },
  php_to_array(value) {
    const type = typeOf(value);
    return type === 'array' || type === 'object' || type === 'null' ? arrayOf(entriesOf(value)) : [value];
  },
  php_push(target, value) {
    return withEntry(this.context, target, nextKey, value);
  },
  php_set(target, key, value) {
    return withEntry(this.context, target, () => toKey(key), value);
  },
};
