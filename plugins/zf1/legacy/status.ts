import { join } from 'node:path';
import { ForecourtError, type Names } from '../../../kernel/index.js';
import { loadControllers } from '../../application/bootstrap/controllers.js';
import { layOut } from '../../application/bootstrap/module-folders.js';
import { Resources } from '../../application/bootstrap/resources.js';
import { loadSettings } from '../../application/bootstrap/settings.js';
import { translateZf1 } from '../../application/bootstrap/zf1.js';
import { Naming } from '../../mvc/dispatcher/naming.js';
import { describeController } from '../../mvc/dispatcher/target.js';
import { actionPath } from '../../kit/index.js';
import type { Command } from '../../tools/console/command.js';
import { actionsOf, type PhpController, phpControllersIn } from './php-controllers.js';
import type { Project } from '../../tools/console/project.js';
import { shortPath, table } from '../../tools/console/table.js';

const naming = new Naming(['-', '.'], '_');

/** With no boot: the count is also wanted while a missing plugin class stops the boot. */
async function controllerFolders(project: Project): Promise<{ module: string; folder: string }[]> {
  const options = await project.options();
  const { root, env } = options;
  const ignore = (): void => {};
  let [folders, name]: [ReturnType<typeof layOut>, unknown] = [layOut(root, [], new Map()), undefined];
  try {
    const { tree } = await loadSettings(root, env, options, ignore);
    const resources = new Resources(tree);
    const front = translateZf1(tree, resources, root ?? '.', ignore);
    folders = layOut(root, front.moduleDirectories, front.controllerDirectories);
    name = resources.of('dispatcher').get('controllerDirectoryName')?.value;
  } catch (error) {
    if (!(error instanceof ForecourtError)) throw error;
    console.error(`Only the usual folders were read, as the config cannot be. ${error.message}`);
  }
  const folderName = typeof name === 'string' ? name : 'controllers';
  return folders.map((it) => ({
    module: it.name ?? 'default',
    folder: it.controllerDirectory ?? join(it.directory, folderName),
  }));
}

interface Listed extends Names {
  readonly ported: boolean;
  readonly file: string;
}

/** An action that has left its PHP file counts as ported too. */
async function actionsIn(
  module: string,
  folder: string,
  php: PhpController[],
  everyPhp: PhpController[],
): Promise<Listed[]> {
  const listed = new Map<string, Listed>();
  const catchAlls = new Map<string, string>();
  for (const { Class, identifiers, path: file } of await loadControllers(folder)) {
    const controller = naming.fromPath(identifiers);
    const entry = Class && describeController(Class, { module, controller }, naming);
    if (entry?.missing.exists) catchAlls.set(controller, file);
    for (const action of entry?.actions.keys() ?? [])
      listed.set(`${controller}/${action}`, { module, controller, action, ported: true, file });
  }
  for (const source of php.filter(({ isAbstract }) => !isAbstract)) {
    const controller = naming.fromPath(source.identifiers);
    const [ported, file] = [catchAlls.has(controller), catchAlls.get(controller) ?? source.file];
    for (const action of actionsOf(source, everyPhp).map((it) => naming.fromIdentifier(it))) {
      if (!listed.has(`${controller}/${action}`))
        listed.set(`${controller}/${action}`, { module, controller, action, ported, file });
    }
  }
  return [...listed].sort(([a], [b]) => a.localeCompare(b)).map(([, action]) => action);
}

export const legacyStatus: Command<Project> = {
  description: "list which of a ZF1 application's actions are ported, and which are still PHP",
  reports: true,
  async run(_, project) {
    const folders = (await controllerFolders(project)).map((it) => ({ ...it, php: phpControllersIn(it.folder) }));
    const everyPhp = folders.flatMap(({ php }) => php);
    const actions: Listed[] = [];
    for (const { module, folder, php } of folders) actions.push(...(await actionsIn(module, folder, php, everyPhp)));
    const ported = actions.filter((it) => it.ported).length;
    const rows = actions.map((it) => [it.ported ? 'ported' : 'PHP', actionPath(it), shortPath(it.file)]);
    const text =
      actions.length > 0
        ? `${table(rows)}\n\n${ported} of ${actions.length} actions are ported.`
        : 'There are no actions.';
    return { data: { ported, total: actions.length, actions }, text };
  },
};
