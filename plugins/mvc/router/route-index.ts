import { trim } from './params.js';
import type { Shape } from './route.js';

/** One key for all the spellings that any route could count as equal. The routes themselves tell them apart. */
function fold(text: string): string {
  if (!/[^a-z\d/_.-]/.test(text)) return text;
  const upper = text.toLowerCase().toUpperCase().replaceAll('+', ' ');
  // Only ASCII goes back to lower case, so that the usual path is its own key.
  return upper.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

class Node<Item> {
  literals: Map<string, Node<Item>> | undefined;
  any: Node<Item> | undefined;
  /** For paths that end here. */
  readonly ending: Item[] = [];
  /** For paths that get this far, whatever follows. */
  readonly open: Item[] = [];

  child(segment: string | undefined): Node<Item> {
    if (segment === undefined) return (this.any ??= new Node());
    const key = fold(segment);
    const child = (this.literals ??= new Map<string, Node<Item>>()).get(key) ?? new Node<Item>();
    this.literals.set(key, child);
    return child;
  }
}

/** Finds the few items whose shapes admit a path, in time that depends on the path and not on their number. */
export class RouteIndex<Item> {
  readonly #root = new Node<Item>();
  readonly #byPrefix = new Map<string, Item[]>();
  readonly #prefixLengths = new Set<number>();

  add(shape: Shape, item: Item): void {
    for (const list of this.#listsFor(shape)) list.push(item);
  }

  remove(shape: Shape, item: Item): void {
    for (const list of this.#listsFor(shape)) list.splice(list.indexOf(item), 1);
  }

  /** In no particular order. */
  find(segments: readonly string[]): Item[] {
    const found: Item[] = [];
    this.#collect(this.#root, segments, 0, found);
    if (this.#prefixLengths.size === 0) return found;
    const path = fold(trim(segments.join('/'), '/'));
    for (const length of this.#prefixLengths) {
      const items = length <= path.length ? this.#byPrefix.get(path.slice(0, length)) : undefined;
      if (items) for (const item of items) found.push(item);
    }
    return found;
  }

  #collect(node: Node<Item>, segments: readonly string[], depth: number, found: Item[]): void {
    for (const item of node.open) found.push(item);
    const segment = segments[depth];
    if (segment === undefined) {
      for (const item of node.ending) found.push(item);
      return;
    }
    const literal = node.literals?.get(fold(segment));
    if (literal) this.#collect(literal, segments, depth + 1, found);
    if (node.any) this.#collect(node.any, segments, depth + 1, found);
  }

  #listsFor({ segments, required, open, prefix = '' }: Shape): Item[][] {
    const key = fold(trim(prefix, '/'));
    if (key !== '') {
      const list = this.#byPrefix.get(key) ?? [];
      this.#byPrefix.set(key, list);
      this.#prefixLengths.add(key.length);
      return [list];
    }
    const lists: Item[][] = [];
    let node = this.#root;
    for (const [depth, segment] of segments.entries()) {
      if (depth >= required) lists.push(node.ending);
      node = node.child(segment);
    }
    return [...lists, open ? node.open : node.ending];
  }
}
