import { selectAll } from 'css-select';
import { serializeOuter } from 'parse5';
import { adapter } from 'parse5-htmlparser2-tree-adapter';
import type { Findings } from './findings.js';
import { type Document, type Element, isElement, type Node } from './html-document.js';
import { byOption } from './ignore-rules.js';
import { createPart, type Part, space } from './part.js';
import { selectorsIn } from './selectors.js';
import { collapseWhiteSpace, isCode, keepsWhiteSpace } from './white-space.js';

/** What to compare a page against, to tell what only Forecourt adds. Given for Forecourt's page alone. */
interface Additions {
  readonly phpHtml: string;
  readonly findings: Findings;
}

const booleanAttribute =
  /^(async|autofocus|autoplay|checked|controls|defer|disabled|hidden|ismap|loop|multiple|muted|nomodule|noshade|novalidate|nowrap|open|readonly|required|reversed|selected)$/;
const assetHash = /[?&](v=[\da-f]{12})(?![\w&-])/g;
/** ZF1 writes these types, and our helpers leave them out in HTML5. */
const defaultTypes: Readonly<Record<string, string>> = {
  link: 'text/css',
  style: 'text/css',
  script: 'text/javascript',
};
const formFields = ['_form', '_method'];

/** Gives one spelling to values that mean the same. */
function normalValue({ name: tag, attribs }: Element, name: string, value: string): string {
  if (name === 'class') return value.trim().split(/\s+/).join(' ');
  if (booleanAttribute.test(name) && value.toLowerCase() === name) return '';
  // Each page has been decoded by its own charset.
  if (tag === 'meta' && name === 'charset') return '';
  if (tag === 'meta' && name === 'content' && attribs['http-equiv']?.toLowerCase() === 'content-type')
    return value.replace(/;\s*charset=.*/i, '');
  return value;
}

/** Code counts line by line, without indentation and blank lines. */
function normalCode(code: string): string {
  const lines = code.split('\n').map((line) => line.trim());
  return lines.filter(Boolean).join('\n');
}

function textParts(text: string, isKept: boolean, place: () => string): Part[] {
  const pieces = isKept ? [text] : text.split(/(^ | $)/);
  return pieces.filter(Boolean).map((value) => {
    const isSpace = !isKept && value === ' ';
    return createPart({ name: isSpace ? space : '#text', value, place, source: () => (isSpace ? '(a space)' : value) });
  });
}

/** Turns a parsed page into parts. Elements that match one of `ignored` are marked. */
export function htmlTree(document: Document, ignored: readonly string[], additions?: Additions): Part {
  collapseWhiteSpace(document);
  const selectorOf = selectorsIn(document);
  const reasons = new Map<Element, string>();
  const mark = (selector: string, reason: string): void => {
    for (const element of selectAll<Node, Element>(selector, document)) reasons.set(element, reason);
  };
  for (const name of formFields) {
    if (additions && !new RegExp(`name=["']?${name}\\b`).test(additions.phpHtml))
      mark(`input[type=hidden][name=${name}]`, "a field of Forecourt's forms");
  }
  for (const selector of ignored) mark(selector, byOption);

  function attributesOf(element: Element, place: () => string): Map<string, Part> {
    const members = new Map<string, Part>();
    for (const [attribute, given] of Object.entries(element.attribs)) {
      if (attribute === 'type' && defaultTypes[element.name] === given.toLowerCase()) continue;
      const value = normalValue(element, attribute, given).replace(assetHash, (all, parameter: string) => {
        if (!additions || additions.phpHtml.includes(parameter)) return all;
        additions.findings.ignore({ place, attribute }, "asset_url's hash");
        return '';
      });
      const ignoredAs = attribute === 'nonce' ? 'a CSP nonce' : undefined;
      const source = (): string => `${attribute}="${value}"`;
      members.set(attribute, createPart({ name: '#attribute', value, attribute, ignoredAs, place, source }));
    }
    return members;
  }

  /** No selector reaches into a `template`, so `fixedPlace` names the template for all of its content. */
  function partsOf(node: Node, outerPlace: () => string, isKept: boolean, fixedPlace?: () => string): Part[] {
    if (adapter.isTextNode(node)) {
      const isInCode = node.parent && isElement(node.parent) && isCode(node.parent);
      return isInCode ? textParts(normalCode(node.data), true, outerPlace) : textParts(node.data, isKept, outerPlace);
    }
    if (adapter.isDocumentTypeNode(node)) {
      const value = `<${node.data}>`;
      return [createPart({ name: '#doctype', value, place: () => 'doctype', source: () => value })];
    }
    if (!('children' in node)) return [];
    if (!isElement(node)) return node.children.flatMap((child) => partsOf(child, outerPlace, isKept, outerPlace));
    const place = fixedPlace ?? ((): string => selectorOf(node));
    const items = node.children.flatMap((child) => partsOf(child, place, isKept || keepsWhiteSpace(node), fixedPlace));
    const source = (): string => serializeOuter(node, { treeAdapter: adapter, scriptingEnabled: false });
    const members = attributesOf(node, place);
    return [createPart({ name: node.name, members, items, ignoredAs: reasons.get(node), place, source })];
  }

  const place = (): string => 'html';
  const items = document.children
    .flatMap((child) => partsOf(child, place, false))
    .filter(({ name }) => name !== '#doctype' || !ignored.includes('doctype'));
  return createPart({ name: '#document', items, place, source: () => '' });
}

/** The URLs that a page links to, resolved against its own URL. */
export function linksIn(document: Document, pageUrl: string): string[] {
  const hrefs = (selector: string): string[] =>
    selectAll<Node, Element>(selector, document).map(({ attribs }) => attribs.href ?? '');
  const resolve = (href: string, base: string): string[] =>
    URL.canParse(href, base) ? [new URL(href, base).href] : [];
  const [base = pageUrl] = resolve(hrefs('base[href]')[0] ?? '', pageUrl);
  return hrefs('a[href], area[href]').flatMap((href) => resolve(href, base));
}
