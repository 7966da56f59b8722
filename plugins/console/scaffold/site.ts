import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ForecourtError, suggest } from '../../../kernel/index.js';
import { isFolder } from '../../../views/files.js';
import { foldersIn } from '../../bootstrap/files.js';
import type { Project } from '../project.js';

/** The application's folder, as `generate` sees it. It is not booted, so it need not be in working order. */
export class Site {
  readonly root: string;
  readonly modules: readonly string[];
  readonly extension: 'ts' | 'js';

  constructor(root: string) {
    this.root = root;
    this.modules = foldersIn(join(root, 'modules'));
    const files = readdirSync(root, { recursive: true, encoding: 'utf8' });
    const sources = files.filter((it) => /(?<!\.d)\.m?[jt]s$/.test(it) && !it.includes('node_modules'));
    const isTyped =
      sources.length > 0 ? sources.some((it) => it.endsWith('ts')) : existsSync(join(root, '../tsconfig.json'));
    this.extension = isTyped ? 'ts' : 'js';
  }

  static async of(project: Project): Promise<Site> {
    const root = isFolder(project.location) ? project.location : (await project.options()).root;
    if (root !== undefined) return new Site(root);
    throw new ForecourtError('FOLDER_MISSING', `${project.location} has no root to add files to. Give it one.`);
  }

  /** A module's folder, relative to the root. */
  folderOf(module: string | undefined): string {
    const found = this.modules.find((it) => it.toLowerCase() === (module ?? 'default').toLowerCase());
    if (found) return join('modules', found);
    if (module === undefined || module === 'default') return '.';
    const message = `There is no module "${module}". Make it first, with "generate module". ${suggest(module, this.modules)}`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }

  /** A path in the root and in each module. */
  everywhere(path: string): string[] {
    return ['.', ...this.modules.map((it) => join('modules', it))].map((home) => join(this.root, home, path));
  }
}
