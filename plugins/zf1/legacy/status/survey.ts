import type { Names } from '../../../../kernel/index.js';
import type { ApplicationInfo, ControllerInfo } from '../../../index.js';
import { actionPath } from '../../../kit/index.js';
import type { ControllerFolder } from './controller-folders.js';
import type { Guard } from './guards.js';
import { PhpApplication } from './php-application.js';
import { PhpClasses } from './php-classes.js';
import { type PhpController, phpControllersIn } from './php-controllers.js';
import type { Place } from './php-source.js';
import { Startup } from './startup.js';

/** A controller that Forecourt has. */
export interface ServedController extends ControllerInfo {
  readonly module: string;
}

export interface Action extends Names {
  /** `new` is an action that only Forecourt has. */
  readonly state: 'php' | 'ported' | 'new';
  /** The file of the controller that serves it. */
  readonly file: string;
  /** Its method in PHP. */
  readonly php?: Place;
}

export interface CoveringGuard extends Guard {
  /** Whether it runs around every action. */
  readonly isGlobal: boolean;
  readonly actions: readonly Action[];
}

/** All that the PHP source tells about a port. */
export interface Survey {
  readonly actions: readonly Action[];
  readonly guards: readonly CoveringGuard[];
  readonly startup: Startup | undefined;
}

/** The guards that all the PHP controllers of a module inherit. */
function sharedGuards(controllers: readonly PhpController[]): Guard[] {
  const inherits = ({ guards, file }: PhpController, id: string): boolean =>
    guards.some((it) => it.id === id && (it.file !== file || it.reason === 'was not found'));
  return controllers[0]?.guards.filter(({ id }) => controllers.every((it) => inherits(it, id))) ?? [];
}

function actionsOf(php: PhpController | undefined, served: readonly ServedController[]): Action[] {
  const actions = new Map<string, Action>();
  for (const { module, name: controller, file, ...own } of served) {
    // A controller with only `actionMissing` still serves requests.
    const caught = own.hasActionMissing ? [...(php?.actions.keys() ?? [])] : [];
    const names = [...own.actions, ...caught];
    for (const action of names.length === 0 && own.hasActionMissing ? ['*'] : names) {
      const place = php?.actions.get(action);
      actions.set(action, { module, controller, action, state: place ? 'ported' : 'new', file, php: place });
    }
  }
  for (const [action, place] of php?.actions ?? []) {
    if (php && !actions.has(action))
      actions.set(action, {
        module: php.module,
        controller: php.name,
        action,
        state: 'php',
        file: php.file,
        php: place,
      });
  }
  return [...actions.values()];
}

/** Reads the PHP of an application, and sets it against the controllers that Forecourt has. */
export function survey(
  application: ApplicationInfo,
  folders: readonly ControllerFolder[],
  served: readonly ServedController[],
): Survey {
  const { root } = application;
  const classes = new PhpClasses();
  const startup =
    root === undefined ? undefined : new Startup(new PhpApplication(application, root, classes), folders).read();
  const allFolders = startup?.folders.all ?? folders;
  const php = allFolders.flatMap((folder) => phpControllersIn(folder, classes));

  // The application's own controllers are listed under "default", whatever the config calls that module.
  const defaultName = ['dispatcher', 'frontController']
    .map((resource) => application.setting(`resources.${resource}.defaultModule`)?.value)
    .find((it) => typeof it === 'string');
  const hasNamedDefault = allFolders.filter((it) => it.module === 'default').length > 1;
  const moduleOf = ({ module }: { module: string }): string =>
    module === defaultName?.toLowerCase() && !hasNamedDefault ? 'default' : module;
  const keyOf = (it: { module: string; name: string }): string => `${moduleOf(it)}/${it.name}`;

  const actions: Action[] = [];
  const covering = new Map<string, Guard & { isGlobal: boolean; actions: Action[] }>();
  for (const [id, guard] of startup?.guards.byId ?? []) covering.set(id, { ...guard, isGlobal: true, actions });
  const modules = [...new Set([...allFolders, ...served].map(moduleOf))];
  for (const module of modules) {
    const inModule = php.filter((it) => moduleOf(it) === module);
    const keys = new Set([...inModule, ...served.filter((it) => moduleOf(it) === module)].map(keyOf));
    for (const key of [...keys].sort()) {
      const sources = inModule.filter((it) => keyOf(it) === key);
      const own = actionsOf(
        sources.at(-1),
        served.filter((it) => keyOf(it) === key),
      );
      actions.push(...own.sort((a, b) => actionPath(a).localeCompare(actionPath(b))));
      // A controller with no PHP file may have had one, which would have been like its neighbours.
      for (const guard of sources.length > 0 ? sources.flatMap((it) => it.guards) : sharedGuards(inModule)) {
        // Two classes of one name are two pieces of PHP.
        const id = guard.kind === 'controller' ? `${guard.id} ${guard.file}` : guard.id.toLowerCase();
        const entry = covering.get(id) ?? { ...guard, isGlobal: false, actions: [] };
        covering.set(id, entry);
        entry.actions.push(...own.filter((it) => !entry.actions.includes(it)));
      }
    }
  }
  return { actions, guards: [...covering.values()], startup };
}
