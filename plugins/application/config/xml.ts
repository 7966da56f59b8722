import { parseXml, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
import { ForecourtError } from '../../../kernel/index.js';
import type { Document, Section, Source } from './document.js';
import { type Branch, checkDepth, lineAt, mergeNodes, type Node, syntaxError, tooLarge } from './tree.js';

const zend = 'http://framework.zend.com/xml/zend-config-xml/1.0/';

/** The local part of a name in Zend's namespace. */
function inZend(name: string, element: XmlElement): string | undefined {
  const [prefix, local] = name.split(':');
  for (let owner: unknown = element; local !== undefined && owner instanceof XmlElement; owner = owner.parent) {
    const namespace = owner.attributes[`xmlns:${prefix}`];
    if (namespace !== undefined) return namespace === zend ? local : undefined;
  }
  return undefined;
}

function zendAttribute(element: XmlElement, local: string): string | undefined {
  return Object.entries(element.attributes).find(([name]) => inZend(name, element) === local)?.[1];
}

const elementsIn = (element: XmlElement): XmlElement[] =>
  element.children.filter((child) => child instanceof XmlElement);
const isOrdinary = (name: string): boolean => !name.includes(':');

/** Repeated names form a list. */
function collect(entries: readonly (readonly [string, Node])[]): Branch {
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
  const hasElements = elementsIn(element).some(({ name }) => isOrdinary(name));
  const pieces = element.children.map((child) => {
    if (child instanceof XmlText) return child.text;
    if (!(child instanceof XmlElement) || inZend(child.name, child) === undefined) return '';
    const where = lineAt(source.file, source.text, child.start);
    const name = inZend(child.name, child) === 'const' ? zendAttribute(child, 'name') : undefined;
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
  const children = elementsIn(element).filter(({ name }) => isOrdinary(name));
  const attributes = Object.entries(element.attributes).filter(
    ([name]) => isOrdinary(name) && name !== 'xmlns' && name !== 'extends',
  );
  if (children.length === 0 && element.attributes.value !== undefined)
    return { value: element.attributes.value, where };
  if (children.length + attributes.length === 0) return { value: text, where };

  // ZF1 lost the text of an element with attributes.
  if (children.length === 0 && text.trim() !== '') attributes.push(['value', text]);
  const fromAttributes = attributes.map(([name, value]) => [name, { value, where }] as const);
  return {
    value: collect([
      ...fromAttributes,
      ...children.map((child) => [child.name, nodeOf(child, source, depth + 1)] as const),
    ]),
    where,
  };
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

/** Zend_Config_Xml's dialect: the root's children are the sections. */
export function readXml(source: Source): Document {
  const sections = new Map<string, Section>();
  for (const element of elementsIn(parse(source)).filter(({ name }) => isOrdinary(name))) {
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
