import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isFolder } from '../../../../views/index.js';
import { maxFileSize } from './php-source.js';

/** Lists the PHP files below a folder in order of name, without the sub-folders that `skipped` matches. */
export function phpFilesIn(folder: string, skipped = /^\./, seen = new Set<string>()): string[] {
  // A link may lead back to a folder above it.
  if (!isFolder(folder) || seen.has(realpathSync(folder))) return [];
  seen.add(realpathSync(folder));
  return readdirSync(folder, { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory() && /\.(php\d?|inc)$/.test(entry.name)) return path;
      return entry.isFile() || skipped.test(entry.name) ? [] : phpFilesIn(path, skipped, seen);
    });
}

/** Never throws, unlike that of `views`: a path that PHP code builds may be too long, or not be a path at all. */
export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A file's text for a quick search, which decides whether to parse it. Names are ASCII in any encoding that PHP reads. */
export function searchableText(file: string): string {
  try {
    return statSync(file).size > maxFileSize ? '' : readFileSync(file, 'latin1');
  } catch {
    return '';
  }
}
