import { lstatSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ForecourtError } from '../../../../kernel/index.js';
import { isFolder } from '../../../../views/index.js';

/** Contents by path. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

/** `WhoAmI.ts` and `who-am-i.js` would both be loaded, under one name. */
const normalizedName = (file: string): string =>
  file
    .toLowerCase()
    .replace(/\.m?[jt]s$/, '.js')
    .replace(/[-_]/g, '');

/** The file itself, or one that the application would take for it. */
export function findEquivalentFile(path: string): string | undefined {
  const folder = dirname(path);
  const match =
    isFolder(folder) && readdirSync(folder).find((it) => normalizedName(it) === normalizedName(basename(path)));
  return match ? join(folder, match) : undefined;
}

/** A file that stands where the path needs a folder. */
function blockingFile(path: string): string | undefined {
  const folder = dirname(path);
  if (isFolder(dirname(folder)) || folder === path)
    return !isFolder(folder) && lstatSync(folder, { throwIfNoEntry: false }) ? folder : undefined;
  return blockingFile(folder);
}

export function assertNoneExist(paths: readonly (string | undefined)[]): void {
  const found = [...new Set(paths.filter(Boolean))];
  if (found.length === 0) return;
  const message = `Nothing was written, as there already is ${found.join(' and ')}. Choose another name.`;
  throw new ForecourtError('FILE_EXISTS', message);
}

/** Writes all of the files or, if one is there already, none. */
export function writeFiles(folder: string, files: Files, { replace = false } = {}): void {
  const entries = Object.entries(files).map(([path, content]) => ({ path: resolve(folder, path), content }));
  if (!replace) assertNoneExist(entries.map(({ path }) => blockingFile(path) ?? findEquivalentFile(path)));
  for (const { path, content } of entries) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: replace ? 'w' : 'wx' });
  }
}
