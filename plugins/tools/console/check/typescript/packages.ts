import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { TypeScript } from './load.js';

function packagesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.') && name !== 'forecourt')
    .flatMap((name) => (name.startsWith('@') ? packagesIn(join(folder, name)) : join(folder, name)));
}

function extendsForecourt(folder: string): boolean {
  const file = join(folder, 'package.json');
  return existsSync(file) && readFileSync(file, 'utf8').includes('forecourt');
}

/** The files of installed plugins and modules that may touch a view. Their declarations would not show that. */
export function packageSources(ts: TypeScript, root: string): string[] {
  const folders = [root];
  for (const folder of folders) if (dirname(folder) !== folder) folders.push(dirname(folder));
  return folders
    .flatMap((folder) => packagesIn(join(folder, 'node_modules')))
    .filter(extendsForecourt)
    .flatMap((folder) =>
      ts.sys.readDirectory(
        realpathSync(folder),
        ['.js', '.mjs', '.cjs', '.ts'],
        ['node_modules', 'test', 'tests', 'spec'],
      ),
    )
    .filter((file) => !/\.(d|test)\.[cm]?[jt]s$/.test(file))
    .filter((file) => /\b(views?|viewRenderer|viewHelpers|globalParams|Controller)\b/.test(readFileSync(file, 'utf8')));
}
