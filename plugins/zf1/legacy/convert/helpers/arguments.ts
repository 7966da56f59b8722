// Reading the arguments of ZF1's view helpers.
import { constantOf } from '../constants.js';
import type { Conversion } from '../conversion.js';
import { filter, isSafe, literal, type Named, tagCall, type Value } from '../liquid.js';
import { type Call, type Node, Unportable } from '../syntax.js';

/** A call of one of our helpers, which can be written as a tag or as a filter. */
export interface HelperCall {
  readonly name: string;
  readonly args: readonly Value[];
  readonly named?: Named;
  readonly type?: Value['type'];
}

/** Returns the inside of the call's tag. */
export const asTag = ({ name, args, named }: HelperCall): string => tagCall(name, args, named);

/** Returns the call as a filter. */
export function asValue({ name, args: [input = literal(null), ...args], named, type }: HelperCall): Value {
  return filter(input, name, args, { named, type });
}

/** Returns the error for a use of a ZF1 helper that ours has no match for. */
export function noMatch(what: string, remedy = 'Write the HTML, or a view helper of your own'): Unportable {
  return new Unportable(`${what}, which has no match here`, remedy);
}

/** Whether an argument is left out, or is `null`. */
export const isAbsent = (node: Node | undefined): node is undefined | (Node & { kind: 'nullkeyword' }) =>
  node === undefined || node.kind === 'nullkeyword';

/** Returns an argument's value, unless it is left out or `null`. */
export function optional(node: Node | undefined, file: Conversion): Value | undefined {
  return isAbsent(node) ? undefined : file.value(node);
}

/** Returns the value of an argument that must be there. */
export function required(call: Call, at: number, file: Conversion): Value {
  const node = call.args[at];
  if (!node) throw noMatch(`${call.name}() with too few arguments`);
  return file.value(node);
}

/** Returns an argument that chooses between behaviours, and so must be literal text, in lower case. */
export function choiceOf(node: Node | undefined, fallback: string): string {
  const value = isAbsent(node) ? fallback : constantOf(node);
  if (typeof value !== 'string') throw new Unportable("A helper's mode that is computed", 'Write an if for each mode');
  return value.toLowerCase();
}

/** Returns the entries of an array literal whose keys are all text, or `undefined` for any other expression. */
export function entriesOf(node: Node | undefined): [string, Node][] | undefined {
  if (isAbsent(node)) return [];
  if (node.kind !== 'array') return undefined;
  const entries = node.items.map(({ key, value }) => [constantOf(key), value] as const);
  const isNamed = (entry: readonly [unknown, Node]): entry is [string, Node] =>
    typeof entry[0] === 'string' && /^[A-Za-z_][\w-]*$/.test(entry[0]);
  return entries.every(isNamed) ? entries : undefined;
}

/** Returns entries as named arguments. */
export function namedFrom(entries: readonly [string, Node][], file: Conversion): Named {
  return entries.map(([name, node]) => [name, file.value(node)]);
}

/** Returns an array of attributes as named arguments. `refused` matches those that ZF1 and we treat differently. */
export function attributesOf(node: Node | undefined, file: Conversion, refused: RegExp): Named {
  const entries = entriesOf(node);
  if (!entries) throw new Unportable("A helper's attributes that are computed", 'Pass them with attrs:');
  const [name] = entries.find(([key]) => refused.test(key)) ?? [];
  if (name !== undefined) throw noMatch(`The helper option "${name}"`);
  return namedFrom(entries, file);
}

/** Marks a value as HTML, for a helper that would escape what ZF1's does not. */
export const asHtml = (value: Value): Value => (isSafe(value) ? value : filter(value, 'raw'));

/** Returns a script's name without `.phtml`. */
export function scriptName(node: Node | undefined, file: Conversion): Value {
  if (!node) throw noMatch('A partial helper that is configured', "Pass the item with as: 'name'");
  const name = constantOf(node);
  if (typeof name === 'string') {
    if (!name.endsWith('.phtml')) throw new Unportable('A script that is not a .phtml file', 'Make it a template');
    // ZF1 starts every name from the scripts' folder.
    return literal(name.replace(/^\.?\/+/, '').slice(0, -'.phtml'.length));
  }
  if (node.kind === 'bin' && node.type === '.' && constantOf(node.right) === '.phtml') return file.value(node.left);
  return filter(file.value(node), 'php_str_replace', [literal('.phtml'), literal('')]);
}
