import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { isFolder } from '../../../views/index.js';
import { importFile } from '../../kit/index.js';

export interface SourceFile {
  /** The file's name without its extension. */
  readonly name: string;
  readonly path: string;
}

function visibleEntries(folder: string): string[] {
  return isFolder(folder)
    ? readdirSync(folder)
        .filter((name) => !name.startsWith('.'))
        .sort()
    : [];
}

export function foldersIn(folder: string): string[] {
  return visibleEntries(folder).filter((name) => isFolder(join(folder, name)));
}

/** The TypeScript and JavaScript in a folder, by name. Declarations and tests are left out. */
export function sourcesIn(folder: string): SourceFile[] {
  const sources = new Map<string, SourceFile>();
  for (const entry of visibleEntries(folder)) {
    const name = /^(.+)(?<!\.d|\.test|\.spec)\.m?[jt]s$/.exec(entry)?.[1];
    if (name === undefined) continue;
    const [path, twin] = [join(folder, entry), sources.get(name)];
    if (twin) throw new ForecourtError('FILE_DUPLICATE', `${twin.path} and ${path} have the same name. Remove one.`);
    sources.set(name, { name, path });
  }
  return [...sources.values()];
}

/** Passes each file's default export to a callback, and adds the file's name to an error that it throws. */
export async function addDefaultExports(folder: string, add: (name: string, exported: unknown) => void): Promise<void> {
  for (const source of sourcesIn(folder)) {
    const exported = (await importFile(source.path)).default;
    try {
      add(source.name, exported);
    } catch (cause) {
      if (!(cause instanceof ForecourtError)) throw cause;
      throw new ForecourtError(cause.code, `The default export of ${source.path} was refused: ${cause.detail}`);
    }
  }
}
