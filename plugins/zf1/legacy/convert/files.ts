import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ForecourtError } from '../../../../kernel/index.js';
import { decodeText, isFile, isFolder } from '../../../../views/index.js';

const maxBytes = 1024 * 1024;
const isTemplate = (path: string): boolean => /\.phtml$/i.test(path);
const isSkipped = (name: string): boolean => name === 'vendor' || name === 'node_modules' || name.startsWith('.');

/** Lists the `.phtml` files at or below the paths, each once however many links lead to it. */
export function findTemplates(paths: readonly string[], warn: (message: string) => void): string[] {
  const seen = new Set<string>();
  const found: string[] = [];
  const visit = (path: string): void => {
    try {
      const isDirectory = statSync(path).isDirectory();
      if (!isDirectory && !isTemplate(path)) return;
      const real = realpathSync(path);
      if (seen.has(real)) return;
      seen.add(real);
      if (!isDirectory) found.push(path);
      else for (const name of readdirSync(path).sort()) if (!isSkipped(name)) visit(join(path, name));
    } catch (error) {
      if (isTemplate(path)) found.push(path);
      else warn(`Skipped ${path}: ${(error as Error).message}`);
    }
  };
  for (const path of paths) {
    if (!isFolder(path) && !(isFile(path) && isTemplate(path)))
      throw new ForecourtError('ARGUMENT_INVALID', `${path} is not a folder or a .phtml file. Correct the path.`);
  }
  for (const path of paths) visit(path);
  return found;
}

/** Reads a template as UTF-8, UTF-16 or Latin-1, with notes on what will differ when it is saved as UTF-8. */
export function readTemplate(path: string): { text: string; notes: string[] } {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error('It is not an ordinary file.');
  if (stats.size > maxBytes) throw new Error(`It has ${stats.size} bytes, and the limit is 1 MiB. Split it.`);
  const bytes = readFileSync(path);
  const text = decodeText(bytes, path, { fallback: 'windows-1252' });
  if (/^(efbb|fffe|feff)/.test(bytes.toString('hex', 0, 2)))
    return { text, notes: ['Its byte order mark is left out.'] };
  if (Buffer.from(text).equals(bytes)) return { text, notes: [] };
  return {
    text,
    notes: [
      'It is not UTF-8, so it was read as Latin-1 and written as UTF-8. Check its accents, and any charset that it names.',
    ],
  };
}
