import { type Declarations, type Entry, interfaces, unionOf } from './declarations.js';

export const fileName = 'routes-and-actions.d.ts';
export const marker = '// Written by `forecourt types`';

const comments = {
  Routes: 'The variables of each route. AnyName allows others too.',
  Actions: 'The actions of each module/controller.',
};
const lineWidth = 120;

/** Writes a string literal. JSON leaves two line separators as they are, which would end a comment. */
function quote(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|['\u2028\u2029]/g, (it) => {
      if (it === '\\"') return '"';
      if (it === "'") return "\\'";
      return it.length > 1 ? it : `\\u${it.charCodeAt(0).toString(16)}`;
    });
  return `'${escaped}'`;
}

function unquote(literal: string): string {
  const swapped: Record<string, string> = { "\\'": "'", '"': '\\"' };
  return JSON.parse(`"${literal.slice(1, -1).replace(/\\.|"/g, (it) => swapped[it] ?? it)}"`) as string;
}

function lineOf(key: string, { names, isOpen, environment }: Entry): string {
  const head = `    ${/^[a-z_$][\w$]*$/i.test(key) ? key : quote(key)}:`;
  const members = [...names.map(quote), ...(isOpen ? ['AnyName'] : [])];
  const line = `${head} ${members.join(' | ') || 'never'};`;
  const wrapped = line.length > lineWidth && members.length > 1 ? `${[head, ...members].join('\n      | ')};` : line;
  return environment === undefined ? wrapped : `${wrapped} // for ${quote(environment)}`;
}

/** Returns the text of the declaration file. */
export function textOf(declarations: Declarations): string {
  const blocks = interfaces.map((name) => {
    const entries = [...declarations[name]].sort(([a], [b]) => (a < b ? -1 : 1));
    const lines = entries.map(([key, entry]) => `${lineOf(key, entry)}\n`).join('');
    return `  // ${comments[name]}\n  interface ${name} {${lines && `\n${lines}  `}}\n`;
  });
  return `${marker}, which replaces this file. Delete this line to keep your own edits.
import type { AnyName } from 'forecourt/names';

declare module 'forecourt/names' {
${blocks.join('\n')}}
`;
}

const literal = String.raw`'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"`;
const token = new RegExp(String.raw`// for (?:${literal})|//.*|${literal}|[\w$]+|[{}:]`, 'g');
const isLiteral = (text: string): boolean => /^['"]/.test(text);

/** Reads the file back, however a formatter has laid it out. Returns nothing if it has a literal that cannot be read. */
export function parse(text: string): Declarations | undefined {
  const parsed = { Routes: new Map<string, Entry>(), Actions: new Map<string, Entry>() };
  const tokens = text.match(token) ?? [];
  let entries: Map<string, Entry> | undefined;
  let key = '';
  try {
    for (const [at, it] of tokens.entries()) {
      const entry = entries?.get(key);
      if (it === '{' || it === '}') {
        const name = it === '{' ? interfaces.find((known) => known === tokens[at - 1]) : undefined;
        entries = name && parsed[name];
      } else if (tokens[at + 1] === ':') {
        key = isLiteral(it) ? unquote(it) : it;
        entries?.set(key, { names: [], isOpen: false });
      } else if (!entry) continue;
      else if (it.startsWith('// for '))
        entries?.set(key, { ...entry, environment: unquote(it.slice('// for '.length)) });
      else entries?.set(key, unionOf([entry, { names: isLiteral(it) ? [unquote(it)] : [], isOpen: it === 'AnyName' }]));
    }
    return parsed;
  } catch {
    return undefined;
  }
}
