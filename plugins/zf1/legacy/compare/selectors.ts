import { selectAll } from 'css-select';
import { type Document, type Element, isElement, type Node } from './html-document.js';

/** Whether a name needs no escaping, and is unlikely to be generated anew for each request. */
const isPlain = (name = ''): boolean => /^[a-z][\w-]*$/i.test(name) && !/(?=[a-f]*\d)[\da-f]{6}/i.test(name);
const classesOf = ({ attribs }: Element): string[] => attribs.class?.split(/\s+/) ?? [];

function stepTo(element: Element): string {
  const { name, parent } = element;
  const siblings = parent?.children.filter(isElement) ?? [];
  if (!/^[a-z][a-z\d-]*$/.test(name)) return `:nth-child(${siblings.indexOf(element) + 1})`;
  const others = siblings.filter((it) => it.name === name && it !== element);
  const taken = new Set(others.flatMap(classesOf));
  const ownClass = classesOf(element).find((it) => isPlain(it) && !taken.has(it));
  if (ownClass) return `${name}.${ownClass}`;
  const field = element.attribs.name;
  if (isPlain(field) && others.every(({ attribs }) => attribs.name !== field)) return `${name}[name=${field}]`;
  if (others.length === 0) return name;
  return `${name}:nth-of-type(${siblings.filter((it) => it.name === name).indexOf(element) + 1})`;
}

/** Returns a function that gives a CSS selector for one element of the document and no other. */
export function selectorsIn(document: Document): (element: Element) => string {
  let idCounts: Map<string | undefined, number> | undefined;
  function hasOwnId({ attribs: { id } }: Element): boolean {
    if (!idCounts) {
      idCounts = new Map();
      for (const { attribs } of selectAll<Node, Element>('[id]', document))
        idCounts.set(attribs.id, (idCounts.get(attribs.id) ?? 0) + 1);
    }
    return isPlain(id) && idCounts.get(id) === 1;
  }

  return function selectorOf(element): string {
    const { name, parent, attribs } = element;
    if (!parent || !isElement(parent) || name === 'head' || name === 'body') return name;
    return hasOwnId(element) ? `#${attribs.id}` : `${selectorOf(parent)} > ${stepTo(element)}`;
  };
}
