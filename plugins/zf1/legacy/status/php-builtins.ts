// The little of PHP itself that start-up code needs to build its paths and names.
import { delimiter, dirname, isAbsolute, resolve } from 'node:path';
import type { NameScope, PhpNode } from './php-source.js';
import { isArray, joined, type Value } from './php-values.js';

export const builtInConstants: ReadonlyMap<string, Value> = new Map([
  ['DIRECTORY_SEPARATOR', '/'],
  ['PATH_SEPARATOR', delimiter],
]);

/** The value of a node that has no parts, by the node's kind. */
export const literals: Readonly<Partial<Record<string, (node: PhpNode, names: NameScope) => Value>>> = {
  string: ({ value }) => value as string,
  nowdoc: ({ value }) => value as string,
  boolean: ({ value }) => value as boolean,
  number: ({ value }) =>
    Number(
      String(value)
        .replace(/^0(?=\d+$)/, '0o')
        .replaceAll('_', ''),
    ),
  nullkeyword: () => null,
  magic: ({ value }, { file }) => ({ __FILE__: file, __DIR__: dirname(file) })[String(value).toUpperCase()],
};

/** Whether a function takes an array by reference, and changes it. */
export const changesFirstArgument = (name: string): boolean =>
  /^(array_(push|pop|shift|unshift|splice|walk)|[aku]{0,2}r?sort|shuffle)$/.test(name);

/** The result of a function, if it can be known. `define` adds to `constants`. */
export function callBuiltIn(name: string, [first, second]: readonly Value[], constants: Map<string, Value>): Value {
  if (name === 'get_include_path') return '.';
  if (typeof first !== 'string') return undefined;
  if (name === 'implode' && isArray(second)) return joined([...second.values()], first);
  if (name === 'define' && !constants.has(first)) constants.set(first, second);
  if (name === 'realpath' && isAbsolute(first)) return resolve(first);
  if (name !== 'dirname') return undefined;
  return typeof second === 'number' ? resolve(first, '../'.repeat(Math.min(Math.abs(second), 99))) : dirname(first);
}
