import { dirname, join, resolve } from 'node:path';
import { foldersIn } from './files.js';

/** A folder in the shape of an application's. */
export interface ModuleFolder {
  /** The module's name. The default module has none here, whatever it is called. */
  readonly name?: string;
  /** The module's folder. */
  readonly directory: string;
  /** Its controllers' folder, where the config names one. */
  readonly controllerDirectory?: string;
}

export function moduleFolders(parent: string): (ModuleFolder & { name: string })[] {
  return foldersIn(parent).map((name) => ({ name: name.toLowerCase(), directory: join(parent, name) }));
}

/** The application's own folder, then its modules': those found by convention, and those that the config names. */
export function findModuleFolders(
  root: string | undefined,
  moduleDirectories: readonly string[],
  controllerDirectories: ReadonlyMap<string | undefined, string>,
): ModuleFolder[] {
  const named = [...controllerDirectories].map(([name, folder]) => ({
    name: name?.toLowerCase(),
    directory: dirname(folder),
    controllerDirectory: folder,
  }));
  const isNamed = ({ directory }: ModuleFolder): boolean => named.some((other) => other.directory === directory);
  const listed = moduleDirectories.flatMap(moduleFolders);
  // A module's folder that the config gives another role is no module by convention, as that would take URLs.
  const byConvention =
    root === undefined
      ? []
      : [{ directory: root }, ...moduleFolders(join(root, 'modules'))].filter((it) => !isNamed(it));
  const all: ModuleFolder[] = [...byConvention, ...listed, ...named];
  const unique = new Map(all.map((folder) => [`${folder.name} ${folder.directory}`, folder]));
  return [...unique.values()].sort((a, b) => Number(b.directory === root) - Number(a.directory === root));
}

/** The folder of a module's views, by the view renderer's `basePath`. */
export function viewsFolder(directory: string, module: string, basePath: string | undefined): string {
  return resolve(
    directory,
    (basePath || ':moduleDir/views').replace(/:module(Dir)?/g, (_, isDir) => (isDir ? directory : module)),
  );
}
