import { join } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { type ControllerClass, isControllerClass } from '../../mvc/dispatcher/index.js';
import { importFile } from '../../kit/index.js';
import { foldersIn, type SourceFile, sourcesIn } from './files.js';

/** A file in a controllers folder, with what it exports. */
export interface ControllerFile {
  /** The file's absolute path. */
  readonly path: string;
  /** `['Admin', 'User']` for `Admin/UserController.ts`. */
  readonly identifiers: readonly string[];
  /** The default export. A file with a base controller has none. */
  readonly Class: ControllerClass | undefined;
  /** Every controller class that the file exports. */
  readonly exported: readonly ControllerClass[];
}

function invalid(path: string, fault: string): ForecourtError {
  return new ForecourtError('CONTROLLER_INVALID', `${path} ${fault}`);
}

function* controllerSources(folder: string, parents: readonly string[]): Generator<[SourceFile, string[]]> {
  for (const source of sourcesIn(folder)) {
    if (/.Controller$/.test(source.name)) yield [source, [...parents, source.name.slice(0, -'Controller'.length)]];
  }
  for (const name of foldersIn(folder)) {
    if (parents.length > 0 || name !== 'helpers') yield* controllerSources(join(folder, name), [...parents, name]);
  }
}

export async function loadControllers(folder: string): Promise<ControllerFile[]> {
  const seen = new Map<string, string>();
  const loading = [...controllerSources(folder, [])].map(async ([source, identifiers]): Promise<ControllerFile> => {
    const { path } = source;
    if (!identifiers.every((identifier) => /^[a-zA-Z\d]+$/.test(identifier))) {
      throw invalid(path, 'cannot be named in a URL. Use only letters and digits, as in Admin/WishListController.');
    }
    // In a URL, the case of a first letter makes no difference.
    const key = identifiers.map((identifier) => identifier.replace(/^./, (first) => first.toUpperCase())).join('/');
    if (seen.has(key)) throw invalid(path, `has the same URL as ${seen.get(key)}. Rename one.`);
    seen.set(key, path);

    const exports = await importFile(path);
    const Class = isControllerClass(exports.default) ? exports.default : undefined;
    return { path, identifiers, Class, exported: Object.values(exports).filter(isControllerClass) };
  });
  return Promise.all(loading);
}

/** Throws for a file with no default export, unless it exports the base class of a controller. */
export function checkControllerFiles(files: readonly ControllerFile[]): void {
  const isExtended = (Base: ControllerClass): boolean => files.some(({ Class }) => Class?.prototype instanceof Base);
  const unknown = files.find(({ Class, exported }) => !Class && !exported.some(isExtended));
  if (!unknown) return;
  const remedy = 'Give it a default export that extends Controller from "forecourt", or rename the file.';
  throw invalid(unknown.path, `has no controller. ${remedy}`);
}
