import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ForecourtError, suggest } from '../../../../kernel/index.js';
import { type ApplicationFolders, type PartFolders, readApplication } from '../../../index.js';
import type { Project } from '../project.js';

/** The application's folder, as `generate` sees it. It is read without a boot, so the application may be broken. */
export class Destination {
  readonly root: string;
  readonly folders: ApplicationFolders;
  /** The names of the modules, except the default module. */
  readonly modules: readonly string[];
  readonly extension: 'ts' | 'js';

  constructor(root: string, folders: ApplicationFolders) {
    this.root = root;
    this.folders = folders;
    this.modules = folders.all.map((it) => it.module).filter((it) => it !== folders.main.module);
    const files = readdirSync(root, { recursive: true, encoding: 'utf8' });
    const sources = files.filter((it) => /(?<!\.d)\.m?[jt]s$/.test(it) && !it.includes('node_modules'));
    const isTyped =
      sources.length > 0 ? sources.some((it) => it.endsWith('ts')) : existsSync(join(root, '../tsconfig.json'));
    this.extension = isTyped ? 'ts' : 'js';
  }

  static async of(project: Project): Promise<Destination> {
    const { root, folders } = await readApplication(await project.options(), {
      onError: ({ message }) => console.error(`The usual folders are used, as the config cannot be read. ${message}`),
    });
    if (root !== undefined && folders) return new Destination(root, folders);
    throw new ForecourtError('FOLDER_MISSING', `${project.location} has no root to add files to. Give it one.`);
  }

  /** The folders of a module that exists, or of the default module. */
  foldersOf(module: string | undefined): PartFolders {
    const found = this.folders.all.findLast((it) => it.module === module?.toLowerCase());
    if (found) return found;
    if (module === undefined || module === 'default') return this.folders.main;
    const message = `There is no module "${module}". Make it first, with "generate module". ${suggest(module, this.modules)}`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
}
