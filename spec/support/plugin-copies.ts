// Copies built-in plugins out of the package, as a third party's would be.
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { projectRoot, tempFolder } from './app.js';

const { exports } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));

/** The public import path of each entry, by its file: `plugins/kit/index.js` is `forecourt/kit`. */
const publicPaths = new Map(
  Object.entries(exports).flatMap(([path, entry]) =>
    entry.default ? [[entry.default.replace('./dist/', ''), `forecourt${path.slice(1)}`]] : [],
  ),
);

const foldersIn = (folder) =>
  readdirSync(join(projectRoot, folder), { withFileTypes: true }).flatMap((it) => (it.isDirectory() ? it.name : []));

export const families = foldersIn('plugins').filter((name) => name !== 'kit');

/** Every plugin's folder, as in `pages/view`. */
export const pluginFolders = families.flatMap((it) => foldersIn(`plugins/${it}`).map((name) => `${it}/${name}`));

/** `mvc/action-helpers` holds the plugin `actionHelpers`. */
export const pluginName = (folder) => posix.basename(folder).replace(/-(.)/g, (_, letter) => letter.toUpperCase());

/**
 * Copies folders and files of `plugins/` into a project that has the package installed, and returns its folder. The
 * only change is that an import of one of the package's entries gets its public path.
 */
export function copyPlugins(t, paths, otherFiles = {}) {
  const isCopied = (file) => paths.some((path) => `${file}/`.startsWith(`plugins/${path}/`));
  const sources = readdirSync(join(projectRoot, 'plugins'), { recursive: true })
    .map((file) => `plugins/${file}`)
    .filter((file) => file.endsWith('.ts') && isCopied(file));
  const copies = sources.map((file) => [
    file,
    readFileSync(join(projectRoot, file), 'utf8').replace(/(?<=(?:from |module |import[ (])')\.\.\/[^']*/g, (path) => {
      const target = posix.join(dirname(file), path);
      return isCopied(target) ? path : (publicPaths.get(target) ?? path);
    }),
  ]);
  const root = tempFolder(t, { 'package.json': '{"type":"module"}', ...Object.fromEntries(copies), ...otherFiles });
  symlinkSync(join(projectRoot, 'node_modules'), join(root, 'node_modules'));
  return root;
}
