// Database and Redis errors carry the values of the failed command: passwords, sessions, personal data.
// They are recognised by their fields, so that no driver is loaded for it and a serialised error is recognised too.
import { inspect } from 'node:util';
import { isPlainObject } from '../../helpers/index.js';

type Fields = Readonly<Record<string, unknown>>;

/** What is shown in place of a hidden value. */
export const mask = '***';

/** The commonest messages that quote a value, for text that has been separated from its error. */
export const driverMessagePatterns: readonly (readonly [RegExp, string])[] = [
  [/(Duplicate entry ')[^]{0,600}(' for key )/g, `$1${mask}$2`],
  [/((?:Incorrect|Truncated incorrect) [\w ]{1,20} value: ')(?:[^]{0,600}(?=' for )|.{0,600}(?='))/g, `$1${mask}`],
  [/(the right syntax to use near ')[^]{0,600}(' at line \d)/g, `$1${mask}$2`],
  [/(invalid input (?:syntax for type|value for enum) [\w ."]{1,80}: ").*/g, `$1${mask}"`],
  [/(with args beginning with: ).*/g, `$1${mask}`],
  // SQLite quotes a value only in these.
  [/((?:bad JSON path:|JSON path error near|fts5: syntax error near) ).*/g, `$1${mask}`],
];

/** The source of a quick pattern that matches at least those messages. */
export const driverHintPattern = 'Duplicate entry|incorrect |syntax|invalid input|beginning with|JSON path';

/** From the first quotation mark to the last, since servers do not escape those inside a value. */
const maskQuoted = (text: string): string =>
  text.replace(/(['"«»„“])(?:[^]*(['"«»“”])|[^]*)/, (_, open: string, close = '') => `${open}${mask}${close}`);

/** MySQL's errors that quote only the names of columns, keys and users. */
const mysqlNamesOnly = new Set([1045, 1048, 1052, 1264, 1265, 1364, 1406, 1451, 1452, 3819, 4025]);
const mysqlSyntaxErrors = new Set([1064, 1149]);
const mysqlPlace = / for (?:key '[\w.$-]+'|column [\w.$`'-]+ at row \d+)$/;
/** mysql2 writes the values into the statement, so it is kept only as far as the first one. */
const statementHead = /^(?:`[^`]*`|(?!(?:true|false)\b)[a-z_]\w*|[\s(),.*=<>!?]){0,500}/i;

function mysqlFields({ errno, sqlState, sqlMessage, sql }: Fields): Fields {
  const isSafe =
    mysqlNamesOnly.has(errno as number) ||
    (String(sqlState).startsWith('42') && !mysqlSyntaxErrors.has(errno as number));
  const text = String(sqlMessage);
  const place = mysqlPlace.exec(text)?.[0] ?? '';
  const head = typeof sql === 'string' ? statementHead.exec(sql)?.[0] : undefined;
  return {
    sqlMessage: isSafe ? text : maskQuoted(text.slice(0, text.length - place.length)) + place,
    sql: head === undefined || head === sql ? head : head + mask,
  };
}

/** The classes of PostgreSQL's SQLSTATE whose messages quote only names. 42601 is a syntax error. */
const postgresNamesOnly = /^(?!42601)(?:08|0A|23|25|28|2B|3D|3F|40|42|53|55|57)/;

function postgresFields({ code, message, hint }: Fields): Fields {
  const text = typeof message === 'string' ? message : '';
  const isSafe = postgresNamesOnly.test(String(code)) || / at or near "(?:[a-z_]\w*|\$\d+|\W)"$/i.test(text);
  return {
    // A few messages end in a value with no quotation marks.
    message: isSafe ? text : maskQuoted(text).replace(/: (?!["«»„“])[^]*/, `: ${mask}`),
    hint: isSafe ? hint : mask,
    detail: mask,
    where: mask,
    internalQuery: mask,
  };
}

function redisFields({ command, message }: Fields): Fields {
  const text = typeof message === 'string' ? message : '';
  const [, name = '', rest = ''] =
    /^(ERR (?:unknown command|wrong number of arguments for) '\w+')?([^]*)/.exec(text) ?? [];
  // Replies such as OOM and READONLY are fixed sentences.
  const isSafe = !/^(?:ERR|NOPERM) /.test(text);
  return { command: { name: (command as Fields).name, args: mask }, message: isSafe ? text : name + maskQuoted(rest) };
}

/** What to show in place of the fields of a driver's error. Undefined for any other object. */
function safeFields(it: Fields): Fields | undefined {
  if (typeof it.sqlMessage === 'string' || (typeof it.sql === 'string' && 'code' in it && 'errno' in it))
    return mysqlFields(it);
  if (typeof it.severity === 'string' && typeof it.code === 'string' && /^[\dA-Z]{5}$/.test(it.code) && 'length' in it)
    return postgresFields(it);
  const isReply = it instanceof Error || typeof it.message === 'string' || /Error$/.test(String(it.name));
  if (
    isPlainObject(it.command) &&
    'name' in it.command &&
    'args' in it.command &&
    (isReply || Object.keys(it).length === 1)
  )
    return redisFields(it);
  return undefined;
}

const isContainer = (value: unknown): value is Fields =>
  value instanceof Error || Array.isArray(value) || isPlainObject(value);

/** An error's `cause` and an AggregateError's `errors` are not enumerable, and its `status` may be inherited. */
function keysOf(value: Fields): string[] {
  if (!(value instanceof Error)) return Object.keys(value);
  const keys = new Set(['name', 'message', 'stack', ...Object.getOwnPropertyNames(value)]);
  for (const key in value) keys.add(key);
  return [...keys];
}

function driverErrorsIn(root: unknown): Map<Fields, Fields> {
  const found = new Map<Fields, Fields>();
  const reached = new Set([root]);
  for (const value of reached) {
    if (!isContainer(value)) continue;
    const fields = safeFields(value);
    if (fields) found.set(value, fields);
    for (const key of keysOf(value)) if (typeof value[key] === 'object') reached.add(value[key]);
  }
  return found;
}

function replacer(found: ReadonlyMap<Fields, Fields>): (text: string) => string {
  const pairs = [...found]
    .flatMap(([error, safe]) => ['message', 'sqlMessage'].map((key) => [error[key], safe[key]]))
    .filter((pair): pair is [string, string] => pair.every((it) => typeof it === 'string') && pair[0] !== pair[1])
    .sort(([a], [b]) => b.length - a.length);
  return (text) => pairs.reduce((rest, [given, safe]) => rest.replaceAll(given, () => safe), text);
}

/** Returns a function that hides the values of these errors, and of their causes, in any text that quotes them. */
export function valueMask(errors: unknown): (text: string) => string {
  return replacer(driverErrorsIn(errors));
}

/**
 * A copy to log or print, in which no driver's error has values: not in its fields, message or stack, nor in an error
 * that wraps it. The original stays whole for the application's code. Without a driver's error, it is returned as it is.
 */
export function withoutQueryValues<Value>(root: Value): Value {
  const found = driverErrorsIn(root);
  if (found.size === 0) return root;
  const hide = replacer(found);
  const copies = new Map<unknown, object>();
  const copy = (value: unknown): unknown => {
    if (typeof value === 'string') return hide(value);
    if (!isContainer(value)) return value;
    if (copies.has(value)) return copies.get(value);
    const made = Array.isArray(value) ? [] : (Object.create(Object.getPrototypeOf(value) as object | null) as object);
    copies.set(value, made);
    const safe = found.get(value) ?? {};
    for (const key of keysOf(value)) {
      const item = value[key] !== undefined && Object.hasOwn(safe, key) ? safe[key] : copy(value[key]);
      const enumerable =
        Object.getOwnPropertyDescriptor(value, key)?.enumerable ?? !['name', 'message', 'stack'].includes(key);
      Object.defineProperty(made, key, { value: item, enumerable, writable: true, configurable: true });
    }
    return made;
  };
  return copy(root) as Value;
}

/** Makes `inspect` and `console.error` print the error without a driver's values. Error pages print it that way. */
export function hideValuesFromInspect(error: Error): void {
  if (inspect.custom in error || driverErrorsIn(error).size === 0) return;
  Reflect.defineProperty(error, inspect.custom, { value: () => withoutQueryValues(error), configurable: true });
}
