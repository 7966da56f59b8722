import type { Scanner } from './scanner.js';
import { checkDepth } from './tree.js';

interface Token {
  readonly text: string;
  readonly kind: 'blank' | 'word' | 'double' | 'other';
}

/** Matches part of an unquoted word. As in PHP, an operator, semicolon or lone quote after `$` is plain text. */
const wordPart = /[^ \t\xa0\r\n;"'|&^~!()$]+|\$(?!\{)(?:[;|&^~!()$]|"(?![^\r\n"]*")|'(?![^\r\n']*'))?/y;

function readVariable(scanner: Scanner): string | undefined {
  if (!scanner.take(/\$\{/y)) return undefined;
  const [, name, fallback = ''] = scanner.take(/([^}\r\n:]+)(?::-([^}\r\n]*))?\}/y) ?? [];
  if (name === undefined) throw scanner.error('a "${" is never closed');
  return scanner.source.variable(name.trim()) || fallback;
}

function readDoubleQuoted(scanner: Scanner): string {
  let text = '';
  while (!scanner.take(/"/y)) {
    if (scanner.ended) throw scanner.error('a double quote is never closed');
    // So that "D:\charts\" works, a backslash before the quote that ends a line is only a backslash.
    const escaped = scanner.take(/\\(?!"(?:[\r\n]|$))(["\\$])/y)?.[1];
    text += escaped ?? readVariable(scanner) ?? scanner.take(/[^"\\$]+|./sy)?.[0] ?? '';
  }
  return text;
}

function readToken(scanner: Scanner): Token | undefined {
  if (scanner.take(/"/y)) return { text: readDoubleQuoted(scanner), kind: 'double' };
  const inWord = scanner.take(/(?<=[\p{L}\d])'/uy);
  if (inWord ?? scanner.take(/'/y)) {
    // The apostrophe in O'Neil must not pair with one on a later line, and swallow the settings between them.
    const text = scanner.take(inWord ? /([^'\r\n]*)'/y : /([^']*)'/y)?.[1];
    if (text !== undefined) return { text, kind: 'other' };
    scanner.tolerate(
      'a single quote is never closed. Put the value in double quotes',
      'Forecourt read it as an apostrophe, while PHP loses the lines after it.',
    );
    return { text: `'${scanner.take(/[^;\r\n]*/y)?.[0].trimEnd()}`, kind: 'other' };
  }
  const variable = readVariable(scanner);
  if (variable !== undefined) return { text: variable, kind: 'other' };
  const blank = scanner.take(/[ \t\xa0]+/y)?.[0];
  if (blank) return { text: blank, kind: 'blank' };
  let word = '';
  for (let part; (part = scanner.take(wordPart)); ) word += part[0];
  return word ? { text: word, kind: 'word' } : undefined;
}

/** Reads bare words, quoted strings and variables, and concatenates them. */
function readText(scanner: Scanner): string | undefined {
  const tokens: Token[] = [];
  for (let token = readToken(scanner); token; token = readToken(scanner)) tokens.push(token);
  const isEdge = (at: number): boolean => (tokens[at]?.kind ?? 'double') === 'double';
  const kept = tokens.filter(({ kind }, at) => kind !== 'blank' || !(isEdge(at - 1) || isEdge(at + 1)));
  if (kept.length === 0) return undefined;
  return kept.map(({ text, kind }) => (kind === 'word' ? (scanner.source.constant(text) ?? text) : text)).join('');
}

const operators: Readonly<Record<string, (a: number, b: number) => number>> = {
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '~': (_, b) => ~b,
  '!': (_, b) => Number(!b),
};

interface Result {
  readonly text: string;
  /** An operand was not a number, so PHP's result is unlikely to be what the author meant. */
  readonly hasTextOperand?: boolean;
}

function apply(operator: string, a: Result, b: Result): Result {
  const [left = 0, right = 0] = [a, b].map(({ text }) => Number.parseInt(text, 10) || 0);
  const hasTextOperand = [a, b].some((it) => it.hasTextOperand || !/^(-?\d+(\.\d+)?)?$/.test(it.text));
  return { text: String(operators[operator]?.(left, right)), hasTextOperand };
}

function readOperand(scanner: Scanner, depth: number): Result {
  checkDepth(depth, scanner.where());
  const unary = scanner.take(/[ \t\xa0]*([~!])/y)?.[1];
  if (unary) return apply(unary, { text: '' }, readOperand(scanner, depth + 1));
  if (!scanner.take(/[ \t\xa0]*\(/y)) {
    const text = readText(scanner);
    if (text === undefined)
      throw scanner.error('an operator lacks its operand. If it is text, put the value in double quotes');
    return { text };
  }
  const inner = readExpression(scanner, depth + 1);
  if (!scanner.take(/[ \t\xa0]*\)[ \t\xa0]*/y))
    throw scanner.error('a "(" is never closed. If it is text, put the value in double quotes');
  return inner;
}

/** Reads a bitwise expression. `|`, `&` and `^` have equal precedence, and associate to the left. */
function readExpression(scanner: Scanner, depth: number): Result {
  let result = readOperand(scanner, depth);
  for (let found; (found = scanner.take(/[|&^]/y)); ) result = apply(found[0], result, readOperand(scanner, depth));
  return result;
}

/** Reads a value, from after the `=` to the end of the line or the start of a comment. */
export function readValue(scanner: Scanner): string {
  const [whole, isTrue] =
    scanner.take(/[ \t\xa0]*(?:(?:(true|on|yes)|false|off|none|no|null)[ \t\xa0]*)?(?=[;\r\n]|$)/iy) ?? [];
  if (whole !== undefined) return isTrue ? '1' : '';
  const start = scanner.at;
  const result = readExpression(scanner, 0);
  if (!scanner.take(/(?=[;\r\n]|$)/y))
    throw scanner.error('the value has a misplaced operator or bracket. Put it in double quotes');
  if (!result.hasTextOperand) return result.text;
  const written = scanner.source.text.slice(start, scanner.at).trim();
  // PHP evaluates `sail|motor` to 0. Keep such text as written, unless it has quotes or variables.
  if (!/["']|\$\{/.test(written)) return written;
  scanner.tolerate(
    'the value has an operator outside its quotes or variables. Put all of it in double quotes',
    'As in PHP, it was read as a number.',
  );
  return result.text;
}

/** Evaluates the text between the brackets of `key[name]`. PHP replaces constants and variables there too. */
export function readOffset({ source }: Scanner, written: string): string {
  const text = written.trim();
  return (
    source.constant(text) ??
    text.replace(/'([^']+)'|"([^"]*)"|\$\{([^}]+)\}/g, (_, single?: string, double?: string, name?: string) =>
      name === undefined ? (single ?? double ?? '') : source.variable(name.trim()),
    )
  );
}
