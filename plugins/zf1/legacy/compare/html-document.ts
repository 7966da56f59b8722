import { parse } from 'parse5';
import { adapter, type Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter';
import { checkDepth } from './part.js';

export type Document = Htmlparser2TreeAdapterMap['document'];
export type Element = Htmlparser2TreeAdapterMap['element'];
export type Node = Htmlparser2TreeAdapterMap['node'];

export const isElement = (node: Node): node is Element => adapter.isElementNode(node);

/** Parses a page as a browser does, but with the content of `noscript` as elements. */
export function parseDocument(html: string): Document {
  // parse5 takes quadratic time in the number of open elements, so the limit applies while it reads.
  let depth = 0;
  const treeAdapter = { ...adapter, onItemPush: () => checkDepth(++depth), onItemPop: () => void depth-- };
  return parse<Htmlparser2TreeAdapterMap>(html, { treeAdapter, scriptingEnabled: false });
}
