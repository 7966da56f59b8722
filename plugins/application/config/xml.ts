import { parseXml, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
import { ForecourtError } from '../../../kernel/index.js';
import type { Document, Section, Source } from './document.js';
import { type Branch, checkDepth, lineAt, mergeNodes, type Node, syntaxError, tooLarge } from './tree.js';

const zendNamespace = 'http://framework.zend.com/xml/zend-config-xml/1.0/';

/** Returns the local part of a name, if the name is in Zend's namespace. */
function zendLocalName(name: string, element: XmlElement): string | undefined {
  const [prefix, local] = name.split(':');
  for (let owner: unknown = element; local !== undefined && owner instanceof XmlElement; owner = owner.parent) {
    const namespace = owner.attributes[`xmlns:${prefix}`];
    if (namespace !== undefined) return namespace === zendNamespace ? local : undefined;
  }
  return undefined;
}

function zendAttribute(element: XmlElement, local: string): string | undefined {
  return Object.entries(element.attributes).find(([name]) => zendLocalName(name, element) === local)?.[1];
}

/** Returns the child elements that have no namespace prefix. */
const childElements = (element: XmlElement): XmlElement[] =>
  element.children.filter((child) => child instanceof XmlElement).filter(({ name }) => !name.includes(':'));

/** Builds a branch from entries. Entries with the same name become a list. */
function toBranch(entries: readonly (readonly [string, Node])[]): Branch {
  const byName = new Map<string, Node[]>();
  for (const [name, node] of entries) (byName.get(name) ?? byName.set(name, []).get(name))?.push(node);
  const asNode = (nodes: Node[]): Node => {
    const first = nodes[0] as Node;
    return nodes.length === 1
      ? first
      : { value: new Map(nodes.map((node, at) => [String(at), node])), where: first.where };
  };
  return new Map([...byName].map(([name, nodes]) => [name, asNode(nodes)]));
}

function textOf(element: XmlElement, source: Source): string {
  const hasElements = childElements(element).length > 0;
  const pieces = element.children.map((child) => {
    if (child instanceof XmlText) return child.text;
    if (!(child instanceof XmlElement) || zendLocalName(child.name, child) === undefined) return '';
    const where = lineAt(source.file, source.text, child.start);
    const name = zendLocalName(child.name, child) === 'const' ? zendAttribute(child, 'name') : undefined;
    if (name === undefined || hasElements) {
      throw new ForecourtError(
        'CONFIG_DIRECTIVE',
        `${where()}: the only directive is <zf:const zf:name="…"/>, and it stands in text. Correct it.`,
      );
    }
    const value = source.constant(name);
    if (value !== undefined) return value;
    throw new ForecourtError(
      'CONFIG_CONSTANT',
      `${where()}: there is no constant "${name}". Add it to the "constants" option.`,
    );
  });
  return pieces.join('');
}

function nodeOf(element: XmlElement, source: Source, depth: number): Node {
  const where = lineAt(source.file, source.text, element.start);
  checkDepth(depth, where);
  source.count();
  const text = textOf(element, source);
  const children = childElements(element);
  const attributes = Object.entries(element.attributes).filter(
    ([name]) => !name.includes(':') && name !== 'xmlns' && name !== 'extends',
  );
  if (children.length === 0 && element.attributes.value !== undefined)
    return { value: element.attributes.value, where };
  if (children.length + attributes.length === 0) return { value: text, where };

  // ZF1 lost the text of an element with attributes.
  if (children.length === 0 && text.trim() !== '') attributes.push(['value', text]);
  const fromAttributes = attributes.map(([name, value]) => [name, { value, where }] as const);
  const fromChildren = children.map((child) => [child.name, nodeOf(child, source, depth + 1)] as const);
  return { value: toBranch([...fromAttributes, ...fromChildren]), where };
}

function parse({ file, text }: Source): XmlElement {
  const entity = text
    .replace(/<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)/gs, (inert) => inert.replaceAll('<', ' '))
    .indexOf('<!ENTITY');
  if (entity >= 0)
    throw new ForecourtError(
      'CONFIG_ENTITY',
      `${lineAt(file, text, entity)()}: entities are not allowed. Write the text out.`,
    );
  try {
    return parseXml(text, { includeOffsets: true }).root as XmlElement;
  } catch (error) {
    if (error instanceof XmlError)
      throw syntaxError(`${file}:${error.line}`, error.message.replace(/(: &| \(line \d+).*/s, ''));
    throw error instanceof RangeError ? tooLarge(file, 'it is nested too deeply') : error;
  }
}

/** Parses Zend_Config_Xml's dialect, in which the root's children are the sections. */
export function readXml(source: Source): Document {
  const sections = new Map<string, Section>();
  for (const element of childElements(parse(source))) {
    const where = lineAt(source.file, source.text, element.start);
    if (sections.has(element.name))
      throw syntaxError(where(), `the section <${element.name}> is there twice. Merge the two`);
    const parent = zendAttribute(element, 'extends') ?? element.attributes.extends;
    const read = (inherited: Node | undefined): Node => {
      const own = nodeOf(element, source, 0);
      const isEmpty = parent !== undefined && typeof own.value === 'string' && own.value.trim() === '';
      return mergeNodes(inherited, isEmpty ? { value: new Map(), where } : own);
    };
    sections.set(element.name, { parent, where, read });
  }
  return { file: source.file, sections, mergesShallowly: true };
}
