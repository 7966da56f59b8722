import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Engine } from 'php-parser';
import { decodeText } from '../../../../views/index.js';

/** A node of php-parser's tree. The library's own types are incomplete, so fields are read through the functions below. */
export interface PhpNode {
  readonly kind: string;
  readonly loc?: { readonly start: { readonly line: number } };
  readonly [field: string]: unknown;
}

/** A line of a file. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

/** What gives a name its meaning at some point of a file. */
export interface NameScope {
  readonly file: string;
  readonly namespace: string;
  /** Imported names, by their aliases in lower case. */
  readonly imports: ReadonlyMap<string, string>;
}

/** Where and why a file cannot be parsed. */
export interface ParseFault extends Place {
  readonly reason: string;
}

export interface PhpFile {
  readonly file: string;
  readonly text: string;
  /** The top-level statements, by namespace. Empty if the file cannot be parsed. */
  readonly sections: readonly { readonly names: NameScope; readonly statements: readonly PhpNode[] }[];
  readonly fault?: ParseFault;
}

export const maxFileSize = 4 * 1024 * 1024;

const isNode = (value: unknown): value is PhpNode => typeof (value as PhpNode | undefined)?.kind === 'string';

export const child = (node: PhpNode | undefined, field: string): PhpNode | undefined =>
  isNode(node?.[field]) ? node[field] : undefined;

export const children = (node: PhpNode | undefined, field: string): PhpNode[] => [node?.[field]].flat().filter(isNode);

export const allChildren = (node: PhpNode): PhpNode[] => Object.values(node).flat().filter(isNode);

export function* descendants(node: PhpNode): Generator<PhpNode> {
  yield node;
  for (const inner of allChildren(node)) yield* descendants(inner);
}

/** The text of an identifier, or the name of a declaration or variable. Empty if the name is computed. */
export function nameOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (!isNode(value)) return '';
  return typeof value.name === 'string' || child(value, 'name')?.kind === 'identifier' ? nameOf(value.name) : '';
}

export const placeOf = (node: PhpNode, { file }: NameScope): Place => ({ file, line: node.loc?.start.line ?? 1 });

export const qualify = (name: string, { namespace }: NameScope): string => (namespace ? `${namespace}\\${name}` : name);

/** The full name of the class that a `name` node refers to. */
export function classNameOf(node: PhpNode, names: NameScope): string {
  const name = nameOf(node);
  if (name.startsWith('\\')) return name.slice(1);
  const [first = '', ...rest] = name.split('\\');
  const imported = node.resolution !== 'rn' && names.imports.get(first.toLowerCase());
  return imported ? [imported, ...rest].join('\\') : qualify(name, names);
}

function sectionOf(file: string, namespace: string, statements: PhpNode[]): PhpFile['sections'][number] {
  const imports = new Map<string, string>();
  for (const group of statements.filter(({ kind, type }) => kind === 'usegroup' && !type)) {
    for (const item of children(group, 'items')) {
      const name = [nameOf(group), nameOf(item)].filter(Boolean).join('\\').replace(/^\\/, '');
      imports.set((nameOf(item.alias) || name.replace(/.*\\/, '')).toLowerCase(), name);
    }
  }
  return { names: { file, namespace, imports }, statements };
}

function parser(version: string, shortTags: boolean): Engine {
  // Required here, so that a project with no PHP never loads it.
  const Parser = createRequire(import.meta.url)('php-parser') as typeof Engine;
  return new Parser({ parser: { version }, lexer: { short_tags: shortTags }, ast: { withPositions: true } });
}

/** Old code uses words that PHP later reserved, and `<?xml` parses only with short tags off. */
function parse(text: string, file: string): PhpNode {
  const errors: unknown[] = [];
  // Without short tags, code after `<?` would pass for text.
  for (const shortTags of /<\?(?!php|=|xml)/i.test(text) ? [true] : [true, false]) {
    for (const version of ['8.4', '7.4', '5.6']) {
      try {
        return parser(version, shortTags).parseCode(text, file) as unknown as PhpNode;
      } catch (error) {
        errors.push(error);
      }
    }
  }
  throw errors[0];
}

/** Parses a PHP file. A file that cannot be read or parsed has a `fault`. */
export function readPhp(file: string): PhpFile {
  let text = '';
  try {
    if (statSync(file).size > maxFileSize) throw new Error('it is larger than 4 MiB');
    text = decodeText(readFileSync(file), file, { fallback: 'windows-1252' }).replace(/\r\n?/g, '\n');
    const statements = children(parse(text, file), 'children');
    const spaces = statements.filter(({ kind }) => kind === 'namespace');
    const sections = spaces.map((it) => sectionOf(file, nameOf(it), children(it, 'children')));
    return { file, text, sections: spaces.length > 0 ? sections : [sectionOf(file, '', statements)] };
  } catch (error) {
    const { message, lineNumber = 1 } = error as Error & { lineNumber?: number };
    const reason = message.replace(/^Parse Error : | on line \d+$/g, '');
    return { file, text, sections: [], fault: { file, line: lineNumber, reason } };
  }
}

/** The names of the functions that are not private or protected, from the tokens of a file that cannot be parsed. */
export function publicFunctionsIn({ text }: PhpFile): { name: string; line: number }[] {
  const all = parser('7.4', true).tokenGetAll(text) as unknown as (string | [string, string, number])[];
  const tokens = all.filter((it) => typeof it !== 'string').filter(([kind]) => !/WHITESPACE|COMMENT/.test(kind));
  return tokens.flatMap(([, name, line], at) =>
    tokens[at - 1]?.[0] === 'T_FUNCTION' && !/PRIVATE|PROTECTED/.test(tokens[at - 2]?.[0] ?? '') ? { name, line } : [],
  );
}
