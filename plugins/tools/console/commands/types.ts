import { relative } from 'node:path';
import type { App } from '../../../../kernel/index.js';
import type { Command } from '../command.js';
import { mainEnvironment } from '../declarations/declarations.js';
import { writeDeclarations } from '../declarations/file.js';
import type { Project } from '../project.js';

/** Boots in the same environment as `dev` does, so that both write the same file. */
export const bootForTypes = (project: Project, warn?: (message: string) => void): Promise<App> =>
  project.bootUnlogged(warn, project.given.env || mainEnvironment);

export const typesCommand: Command<Project> = {
  description: 'write the declarations with which TypeScript checks route names and forwards',
  reports: true,
  async run(_, project) {
    const { root } = await project.options();
    const { file: path, changed, declarations } = writeDeclarations(await bootForTypes(project), root);
    const file = relative('.', path);
    return {
      text: changed ? `Wrote ${file}` : `${file} is up to date.`,
      data: { file, changed, routes: declarations.Routes.size, controllers: declarations.Actions.size },
    };
  },
};
