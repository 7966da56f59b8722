import { isPlain } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';

/** A value or a branch, with the place where it was written. A Map keeps integer keys in order, and any key is safe in it. */
export interface Node {
  readonly value: unknown;
  readonly where: () => string;
}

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

/** Checks a branch that stands in several places, and so is larger and deeper than it was written. */
export function checkExpansion({ value, where }: Node, count: () => void, depth = 0): void {
  checkDepth(depth, where);
  if (!isBranch(value)) return;
  for (const child of value.values()) {
    count();
    checkExpansion(child, count, depth + 1);
  }
}

/** No line is quoted, as it may hold a password. */
export function syntaxError(where: string, fault: string): ForecourtError {
  return new ForecourtError('CONFIG_SYNTAX', `${where}: ${fault.replace(/\.?$/, '.')}`);
}

export function lineAt(file: string, text: string, offset: number): () => string {
  return () => `${file}:${text.slice(0, offset).split(/\r\n?|\n/).length}`;
}

/** Branches merge key by key, lists too. Anything else is replaced. Neither side is changed. */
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

/** A branch with the keys 0, 1, 2… is a list. `__proto__` is dropped, lest the application merge it into something. */
export function toPlain({ value }: Node, count: () => void = () => {}): unknown {
  count();
  if (!isBranch(value)) return value;
  const entries = [...value]
    .filter(([key]) => key !== '__proto__')
    .map(([key, node]): [string, unknown] => [key, toPlain(node, count)]);
  const isList = entries.length > 0 && entries.every(([key], at) => key === String(at));
  return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** An object with methods, such as a route, is one thing and is not taken apart. */
export function isData(value: unknown): value is Record<string, unknown> {
  return isPlain(value) && ['match', 'render', 'write'].every((method) => typeof value[method] !== 'function');
}

function entriesOf(given: unknown): [unknown, unknown][] | undefined {
  if (given instanceof Map) return [...(given as Map<unknown, unknown>)];
  return isData(given) || (Array.isArray(given) && given.length > 0) ? Object.entries(given) : undefined;
}

/** What a parser or a module gave, as a tree. `leaf` can change each value, and `locate` finds a path's place. */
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
