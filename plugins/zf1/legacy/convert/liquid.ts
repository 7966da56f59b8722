// Liquid expressions as text, with what is needed to bracket them only where it matters.

/** A Liquid expression. */
export interface Value {
  readonly code: string;
  /** An `atom` can stand anywhere. The others need brackets in some places. */
  readonly form: 'atom' | 'filtered' | 'comparison' | 'and' | 'or' | 'not';
  /** `plain` is text that escaping does not change, and `markup` is the HTML of one of our helpers. */
  readonly type?: 'int' | 'number' | 'boolean' | 'string' | 'plain' | 'markup';
}

/** A value that is known at conversion. */
export type Literal = string | number | boolean | null;

/** Named arguments, in order. One with no value is left out. */
export type Named = readonly (readonly [name: string, value: Value | undefined])[];

const keywords = new Set('true false nil null empty blank and or not contains do forloop'.split(' '));

/** Whether a name can be written as it is, as a key or an argument's name. */
const isIdentifier = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

/** Whether a name can be written as it is, as a variable. */
export const isVariableName = (name: string): boolean => isIdentifier(name) && !keywords.has(name);

/** Returns a value that needs no brackets. */
export const atom = (code: string, type?: Value['type']): Value => ({ code, form: 'atom', type });

/** Returns the code of a value for a place where only one term can stand. */
export const term = ({ code, form }: Value): string => (form === 'atom' ? code : `(${code})`);

const escapes: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

/** Returns a string literal. Liquid ends a tag at `%}` even inside quotes. */
export function quoted(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(
    /[\\\p{Cc}]|(?<=%)\}/gu,
    (found) => escapes[found] ?? `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return quote + escaped.replaceAll(quote, `\\${quote}`) + quote;
}

/** Returns the Liquid for a known value. */
export function literal(value: Literal): Value {
  if (value === null) return atom('nil', 'plain');
  if (typeof value === 'string') return atom(quoted(value), /[&<>"']/.test(value) ? 'string' : 'plain');
  return atom(String(value), typeof value === 'boolean' ? 'boolean' : Number.isInteger(value) ? 'int' : 'number');
}

function argumentList(args: readonly Value[], named: Named): string {
  const pairs = named.flatMap(([name, value]) =>
    value ? `${isIdentifier(name) ? name : quoted(name)}: ${term(value)}` : [],
  );
  return [...args.map(term), ...pairs].join(', ');
}

/** Returns `input | name: args`. */
export function filter(
  input: Value,
  name: string,
  args: readonly Value[] = [],
  { type, named = [] }: { type?: Value['type']; named?: Named } = {},
): Value {
  const list = argumentList(args, named);
  const start = input.form === 'filtered' ? input.code : term(input);
  return { code: `${start} | ${name}${list && `: ${list}`}`, form: 'filtered', type };
}

/** Returns the inside of a helper's tag: `name args, key: value`. */
export function tagCall(name: string, args: readonly Value[] = [], named: Named = []): string {
  return `${name} ${argumentList(args, named)}`.trimEnd();
}

/** Returns `object.name`. */
export function member(object: Value, name: string): Value {
  return atom(term(object) + (isIdentifier(name) ? `.${name}` : `[${quoted(name)}]`));
}

/** Returns `not value`. */
export const not = (value: Value): Value => ({ code: `not ${term(value)}`, form: 'not', type: 'boolean' });

/** Returns `a and b` or `a or b`. Liquid gives the two the same precedence, so a mix is bracketed. */
export function logical(form: 'and' | 'or', values: readonly Value[]): Value {
  const operand = (value: Value): string =>
    [form, 'comparison', 'not'].includes(value.form) ? value.code : term(value);
  return { code: values.map(operand).join(` ${form} `), form, type: 'boolean' };
}

/** Whether a value prints the same with and without escaping. */
export const isSafe = ({ type }: Value): boolean => type !== undefined && type !== 'string';
