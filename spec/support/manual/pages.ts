import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../app.js';

const fence = /^( *)(`{3,})(.*)\n([^]*?)^ *\2 *$/gm;
const pathComment = /^(?:\/\/|;|\{% #) ((?:[\w.-]+\/)*[\w.-]+\.(?:[jt]s|ini|liquid))(?=[\s:,])/;

export const lineAt = (text, index) => text.slice(0, index).split('\n').length;

/** A page's code blocks, and its prose with blank lines in their place. A block's `line` is that of its opening fence. */
export function parsePage(file, text) {
  const blocks = [...text.matchAll(fence)].map(({ 1: indent, 3: info, 4: body, index }) => {
    const code = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    const line = lineAt(text, index);
    return { language: info.split(' ')[0], code, line, where: `${file}:${line}`, path: pathComment.exec(code)?.[1] };
  });
  return { file, blocks, prose: text.replace(fence, (block) => block.replace(/.+/g, '')) };
}

export const pages = readdirSync(join(projectRoot, 'docs'), { recursive: true })
  .filter((file) => file.endsWith('.md'))
  .map((file) => `docs/${file}`)
  .concat('README.md')
  .map((file) => parsePage(file, readFileSync(join(projectRoot, file), 'utf8')));

export const blocksOf = (page, ...languages) => page.blocks.filter(({ language }) => languages.includes(language));

export const quoted = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, name]) => name);

/** Each table as its rows of cells, the heading first. */
export function tablesOf({ prose }) {
  const cellsOf = (row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim());
  return (prose.match(/(?:^\|.*\n)+/gm) ?? []).map((table) => table.trim().split('\n').toSpliced(1, 1).map(cellsOf));
}
