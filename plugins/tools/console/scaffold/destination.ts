import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ForecourtError, suggest } from '../../../../kernel/index.js';
import { loadSettings } from '../../../application/bootstrap/settings.js';
import { emptyNode } from '../../../application/config/application.js';
import type { Project } from '../project.js';
import { Folders, type Home } from '../../../application/bootstrap/application-folders.js';

/** The application's folder, as `generate` sees it. It is not booted, so it need not be in working order. */
export class Site {
  readonly root: string;
  readonly folders: Folders;
  /** Those besides the default module. */
  readonly modules: readonly string[];
  readonly extension: 'ts' | 'js';

  constructor(root: string, folders: Folders) {
    this.root = root;
    this.folders = folders;
    this.modules = folders.homes.map((it) => it.module).filter((it) => it !== folders.main.module);
    const files = readdirSync(root, { recursive: true, encoding: 'utf8' });
    const sources = files.filter((it) => /(?<!\.d)\.m?[jt]s$/.test(it) && !it.includes('node_modules'));
    const isTyped =
      sources.length > 0 ? sources.some((it) => it.endsWith('ts')) : existsSync(join(root, '../tsconfig.json'));
    this.extension = isTyped ? 'ts' : 'js';
  }

  static async of(project: Project): Promise<Site> {
    const options = await project.options();
    const { root, env } = options;
    if (root === undefined)
      throw new ForecourtError('FOLDER_MISSING', `${project.location} has no root to add files to. Give it one.`);
    try {
      const { tree } = await loadSettings(root, env, options, () => {});
      return new Site(root, new Folders(root, tree));
    } catch (error) {
      if (!(error instanceof ForecourtError)) throw error;
      console.error(`The usual folders are used, as the config cannot be read. ${error.message}`);
      return new Site(root, new Folders(root, emptyNode()));
    }
  }

  /** The folders of a module that exists, or of the default module. */
  homeOf(module: string | undefined): Home {
    const found = this.folders.homes.findLast((it) => it.module === module?.toLowerCase());
    if (found) return found;
    if (module === undefined || module === 'default') return this.folders.main;
    const message = `There is no module "${module}". Make it first, with "generate module". ${suggest(module, this.modules)}`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
}
