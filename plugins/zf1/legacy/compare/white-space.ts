import { adapter } from 'parse5-htmlparser2-tree-adapter';
import { type Document, type Element, isElement, type Node } from './html-document.js';
import { checkDepth } from './part.js';

const setOf = (names: string): Set<string> => new Set(names.split(/\s+/));
const blocks = setOf(`address article aside blockquote body br caption center col colgroup dd details dialog dir div dl
  dt fieldset figcaption figure footer form frame frameset h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li listing
  main menu nav ol optgroup option p pre search section summary table tbody td tfoot th thead title tr ul xmp`);
/** These sit in a line as a word does, and their content begins a line of its own. */
const boxes = setOf('audio button canvas embed iframe img input math meter object progress select svg textarea video');
const unseen = setOf('base datalist link meta param script source style template track');
const preformatted = setOf('listing plaintext pre textarea xmp');

export const isCode = ({ name }: Element): boolean => name === 'script' || name === 'style';
export const keepsWhiteSpace = ({ name, attribs }: Element): boolean =>
  preformatted.has(name) || /white-space\s*:\s*(pre|break-spaces)/i.test(attribs.style ?? '');

/** The last text of a line so far, and whether a space after it would show. */
interface Line {
  last?: { data: string };
  takesSpace: boolean;
}

function endLine(line: Line): void {
  if (line.last) line.last.data = line.last.data.replace(/ $/, '');
  line.last = undefined;
  line.takesSpace = false;
}

/** Drops comments, and joins the texts around them. */
function withoutComments(children: Element['children']): Element['children'] {
  const kept: Element['children'] = [];
  for (const child of children) {
    const previous = kept.at(-1);
    if (previous && adapter.isTextNode(previous) && adapter.isTextNode(child)) previous.data += child.data;
    else if (!adapter.isCommentNode(child)) kept.push(child);
  }
  return kept;
}

function visit(node: Node, line: Line, isKept: boolean, depth: number): void {
  checkDepth(depth);
  if (adapter.isTextNode(node)) {
    if (!isKept) node.data = node.data.replace(/[ \t\n\f\r]+/g, ' ');
    if (!isKept && !line.takesSpace) node.data = node.data.replace(/^ /, '');
    if (node.data === '') return;
    line.last = isKept ? undefined : node;
    line.takesSpace = isKept || !node.data.endsWith(' ');
    return;
  }
  if (!('children' in node)) return;

  const element = isElement(node) ? node : undefined;
  const name = element?.name ?? '';
  const isUnseen = unseen.has(name) || (name === 'input' && element?.attribs.type?.toLowerCase() === 'hidden');
  const inner: Line = isUnseen || boxes.has(name) ? { takesSpace: false } : line;
  const keeps = isKept || (element !== undefined && (keepsWhiteSpace(element) || isCode(element)));
  node.children = withoutComments(node.children);
  if (blocks.has(name)) endLine(line);
  for (const child of node.children) visit(child, inner, keeps, depth + 1);
  if (blocks.has(name) || inner !== line) endLine(inner);
  if (boxes.has(name) && !isUnseen) Object.assign(line, { last: undefined, takesSpace: true });
}

/** Removes comments, and the white space that a browser's default styles do not show. */
export function collapseWhiteSpace(document: Document): void {
  visit(document, { takesSpace: false }, false, 0);
}
