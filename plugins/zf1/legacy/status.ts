import type { Names } from '../../../kernel/index.js';
import type { ApplicationInfo, ControllerInfo } from '../../index.js';
import { actionPath, dashedName, formatTable, shortPath } from '../../kit/index.js';
import type { CommandResult } from '../../tools/console/index.js';
import { actionsOf, type PhpController, phpControllersIn } from './php-controllers.js';

interface ModuleControllers {
  readonly module: string;
  readonly controllers: ControllerInfo[];
  readonly php: PhpController[];
}

interface ActionStatus extends Names {
  readonly ported: boolean;
  readonly file: string;
}

/** Lists a module's actions. One that is no longer in the PHP file counts as ported too. */
function actionsIn({ module, controllers, php }: ModuleControllers, everyPhp: PhpController[]): ActionStatus[] {
  const listed = new Map<string, ActionStatus>();
  const add = (controller: string, actions: readonly string[], ported: boolean, file: string): void => {
    for (const action of actions) {
      const key = `${controller}/${action}`;
      if (!listed.has(key)) listed.set(key, { module, controller, action, ported, file });
    }
  };
  for (const { name, actions, file } of controllers) add(name, actions, true, file);
  for (const source of php.filter(({ isAbstract }) => !isAbstract)) {
    const name = source.identifiers.map(dashedName).join('_');
    const catchAll = controllers.find((it) => it.name === name && it.hasActionMissing);
    add(name, actionsOf(source, everyPhp).map(dashedName), catchAll !== undefined, (catchAll ?? source).file);
  }
  return [...listed].sort(([a], [b]) => a.localeCompare(b)).map(([, action]) => action);
}

/** Returns the report of `forecourt legacy status`. */
export async function legacyStatus(application: ApplicationInfo): Promise<CommandResult> {
  const modules = (await application.loadControllers()).map((it) => ({ ...it, php: phpControllersIn(it.folder) }));
  const everyPhp = modules.flatMap(({ php }) => php);
  const actions = modules.flatMap((module) => actionsIn(module, everyPhp));
  const ported = actions.filter((it) => it.ported).length;
  const rows = actions.map((it) => [it.ported ? 'ported' : 'PHP', actionPath(it), shortPath(it.file)]);
  const text =
    actions.length > 0
      ? `${formatTable(rows)}\n\n${ported} of ${actions.length} actions are ported.`
      : 'There are no actions.';
  return { data: { ported, total: actions.length, actions }, text };
}
