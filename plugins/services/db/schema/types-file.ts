import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ForecourtError } from '../../../../kernel/index.js';
import { declarationOf, marker } from './declaration.js';
import type { SchemaSource } from './source.js';
import { readTables } from './read.js';

const fileName = 'tables.d.ts';
const declaresTables = /declare\s+module\s+['"]forecourt\/plugins\/db['"][^]*\binterface\s+Tables\b/;

const textOf = (file: string): string | undefined => (existsSync(file) ? readFileSync(file, 'utf8') : undefined);

/** Says why the file cannot be written, if it cannot. */
function obstacleIn(root: string): string | undefined {
  const file = join(root, fileName);
  if (textOf(file)?.startsWith(marker) === false) return `${file} was not written by "db types".`;
  const source = join(root, 'tables.ts');
  return existsSync(source) ? `${source} would make TypeScript ignore ${fileName}.` : undefined;
}

/** Lists the TypeScript files in a folder and below it. */
function sourcesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return /^(\.|node_modules$|dist$|data$|public$)/.test(entry.name) ? [] : sourcesIn(path);
    return entry.isFile() && /\.[cm]?ts$/.test(entry.name) ? [path] : [];
  });
}

/** Writes the declaration of the tables, and returns the file's path. */
export async function writeTypes(source: SchemaSource): Promise<string> {
  if (source.root === undefined)
    throw new ForecourtError('DB_TYPES_FILE', `There is no folder for ${fileName}. Pass "root" to createApp().`);
  const obstacle = obstacleIn(source.root);
  if (obstacle) throw new ForecourtError('DB_TYPES_FILE', `${obstacle} Rename it, and run the command again.`);
  const file = join(source.root, fileName);
  const text = declarationOf(await readTables(source));
  // A write would restart `forecourt dev`.
  if (text !== textOf(file)) writeFileSync(file, text);
  return file;
}

/** Keeps the declaration current in a TypeScript project that has none of its own. Returns its path if it changed. */
export async function refreshTypes(source: SchemaSource): Promise<string | undefined> {
  const { root } = source;
  if (root === undefined || obstacleIn(root)) return undefined;
  const file = join(root, fileName);
  const isProject = existsSync(join(dirname(root), 'tsconfig.json'));
  const others = sourcesIn(isProject ? dirname(root) : root).filter((it) => it !== file);
  const before = textOf(file);
  if (before === undefined && others.every((it) => it.endsWith('.d.ts'))) return undefined;
  if (others.some((it) => declaresTables.test(readFileSync(it, 'utf8')))) return undefined;
  await writeTypes(source).catch((error: NodeJS.ErrnoException) => {
    // A deployed application's folder may be read-only, and needs no types.
    if (!['EACCES', 'EPERM', 'EROFS'].includes(error.code ?? '')) throw error;
  });
  return textOf(file) === before ? undefined : file;
}
