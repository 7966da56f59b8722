import { isPlainObject } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';

/** A value or a branch of a config tree, with the file and line where it was written. */
export interface Node {
  readonly value: unknown;
  readonly where: () => string;
}

/** A node's children. A Map keeps integer keys in order, and is safe for keys such as `__proto__`. */
export type Branch = Map<string, Node>;

export const limits = { bytes: 4 * 1024 * 1024, depth: 64, keys: 1_000_000 };

export const isBranch = (value: unknown): value is Branch => value instanceof Map;

export function tooLarge(where: string, what: string): ForecourtError {
  return new ForecourtError('CONFIG_LIMIT', `${where}: ${what}. Split or flatten it.`);
}

export function checkDepth(depth: number, where: () => string): void {
  if (depth > limits.depth) throw tooLarge(where(), `it is nested more than ${limits.depth} levels deep`);
}

/** Counts the keys that one file expands to, which inheritance and aliases can multiply. */
export function keyCounter(file: string): (keys?: number) => void {
  let count = 0;
  return (keys = 1) => {
    count += keys;
    if (count > limits.keys) throw tooLarge(file, `it expands to more than ${limits.keys} keys`);
  };
}

/** Applies the size and depth limits to a branch that is reused, by inheritance or by a YAML alias. */
export function checkExpansion({ value, where }: Node, count: () => void, depth = 0): void {
  checkDepth(depth, where);
  if (!isBranch(value)) return;
  for (const child of value.values()) {
    count();
    checkExpansion(child, count, depth + 1);
  }
}

/** Makes a syntax error. The message must not quote the line, which may contain a password. */
export function syntaxError(where: string, problem: string): ForecourtError {
  return new ForecourtError('CONFIG_SYNTAX', `${where}: ${problem.replace(/\.?$/, '.')}`);
}

export function lineAt(file: string, text: string, offset: number): () => string {
  return () => `${file}:${text.slice(0, offset).split(/\r\n?|\n/).length}`;
}

/** Returns `over` merged into `base`, changing neither. Branches and lists merge by key; other values are replaced. */
export function mergeNodes(base: Node | undefined, over: Node): Node {
  if (!isBranch(base?.value) || !isBranch(over.value)) return over;
  const merged = new Map(base.value);
  for (const [key, node] of over.value) merged.set(key, mergeNodes(merged.get(key), node));
  return { value: merged, where: over.where };
}

export function childOf(node: Node | undefined, key: string): Node | undefined {
  if (!isBranch(node?.value)) return undefined;
  // As in ZF1, the names of options ignore case.
  return node.value.get(key) ?? [...node.value].find(([other]) => other.toLowerCase() === key.toLowerCase())?.[1];
}

export function nodeAt(root: Node, path: readonly string[]): Node | undefined {
  return path.reduce<Node | undefined>(childOf, root);
}

/**
 * Converts a tree to plain objects. A branch with the keys 0, 1, 2… becomes an array. `__proto__` is dropped, to
 * prevent prototype pollution.
 */
export function toPlain({ value }: Node, count: () => void = () => {}): unknown {
  count();
  if (!isBranch(value)) return value;
  const entries = [...value]
    .filter(([key]) => key !== '__proto__')
    .map(([key, node]): [string, unknown] => [key, toPlain(node, count)]);
  const isList = entries.length > 0 && entries.every(([key], at) => key === String(at));
  return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** Whether a value is a plain object to convert to a branch. A route, view engine or stream is kept whole. */
export function isData(value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) && ['match', 'render', 'write'].every((method) => typeof value[method] !== 'function');
}

function entriesOf(given: unknown): [unknown, unknown][] | undefined {
  if (given instanceof Map) return [...(given as Map<unknown, unknown>)];
  return isData(given) || (Array.isArray(given) && given.length > 0) ? Object.entries(given) : undefined;
}

/** Converts parsed values to a tree. `locate` returns the file and line of a path, and `leaf` maps each value. */
export function toNode(
  root: unknown,
  locate: (path: readonly string[]) => string,
  leaf = (value: unknown): unknown => value,
): Node {
  const count = keyCounter(locate([]));
  const convert = (given: unknown, path: readonly string[]): Node => {
    const where = (): string => locate(path);
    checkDepth(path.length, where);
    const entries = entriesOf(given);
    if (!entries) return { value: leaf(given), where };
    count(entries.length);
    const branch: Branch = new Map();
    for (const [key, item] of entries.filter(([, it]) => it !== undefined)) {
      branch.set(String(key), convert(item, [...path, String(key)]));
    }
    return { value: branch, where };
  };
  return convert(root, []);
}
