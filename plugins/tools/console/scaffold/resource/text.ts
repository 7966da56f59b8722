import { ForecourtError } from '../../../../../kernel/index.js';

export function reject(message: string): never {
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

/** Returns a JavaScript string literal. */
export const quote = (text: string): string =>
  `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;

const isIdentifier = (name: string): boolean => /^[a-z_]\w*$/i.test(name);

/** Returns a name as the key of an object literal. */
export const keyOf = (name: string): string => (isIdentifier(name) ? name : quote(name));

/** Returns the expression that reads a property, in JavaScript and in Liquid. */
export const member = (object: string, name: string): string =>
  isIdentifier(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;

export const capitalise = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

/** Returns the words for `home_port` or `homePort`: "Home port". */
export function labelOf(name: string): string {
  const words = name.replace(/(?<=[a-z\d])(?=[A-Z])|[\s_-]+/g, ' ').trim();
  return capitalise(words.toLowerCase()).replace(/\bid\b/i, 'ID') || name;
}

/** Returns items on one line between brackets, or on a line each if they would not fit. */
export function listOf(open: string, items: readonly string[], close: string, indent = ''): string {
  const padding = open.endsWith('{') && items.length > 0 ? ' ' : '';
  const line = `${open}${padding}${items.join(', ')}${padding}${close}`;
  if (indent.length + line.length <= 110) return line;
  return `${open}\n${items.map((item) => `${indent}  ${item},\n`).join('')}${indent}${close}`;
}
