import { relative, sep } from 'node:path';
import { dashedName } from '../../../kit/index.js';
import type { ControllerFolder } from './controller-folders.js';
import { type Guard, unknownGuard, unparsedGuard } from './guards.js';
import { effectiveMethods, type PhpClasses, runningMethods } from './php-classes.js';
import { phpFilesIn } from './php-files.js';
import { type Place, publicFunctionsIn } from './php-source.js';

export interface PhpController {
  readonly module: string;
  /** As in a URL: `admin_user` for `Admin/UserController.php`. */
  readonly name: string;
  readonly file: string;
  /** Its own actions and those that it inherits, each with the place of its method. */
  readonly actions: ReadonlyMap<string, Place>;
  /** What runs around its actions. */
  readonly guards: readonly Guard[];
}

const hookNames = ['__construct', 'init', 'run', 'dispatch', 'preDispatch', 'postDispatch'];

function actionsAmong(methods: readonly (Place & { name: string })[]): Map<string, Place> {
  const actions = methods.filter(({ name }) => /^[a-z]\w*Action$/i.test(name));
  return new Map(actions.map(({ name, file, line }) => [dashedName(name.slice(0, -'Action'.length)), { file, line }]));
}

function read({ module, folder }: ControllerFolder, file: string, classes: PhpClasses): PhpController | undefined {
  const identifiers = relative(folder, file).slice(0, -'Controller.php'.length).split(sep);
  const controller = { module, name: identifiers.map(dashedName).join('_'), file };
  const source = classes.read(file);
  if (source.fault) {
    const id = `${module}/${relative(folder, file).replaceAll(sep, '/')}`;
    const guard = unparsedGuard(id, source.fault);
    const actions = actionsAmong(publicFunctionsIn(source).map((it) => ({ ...it, file })));
    return { ...controller, actions, guards: [guard] };
  }

  const declared = classes.declaredIn(file).filter(({ node }) => node.kind === 'class');
  const endingIn = (end: string): typeof declared =>
    declared.filter(({ name }) => name.toLowerCase().endsWith(end.toLowerCase()));
  const found = endingIn(`${identifiers.at(-1)}Controller`).at(-1) ?? endingIn('Controller').at(-1);
  if (!found || found.node.isAbstract) return undefined;
  const lineage = classes.lineageOf(found);
  const hooks = hookNames
    .flatMap((name) => runningMethods(lineage, name))
    .map(
      ({ owner, name, file, line }): Guard => ({
        id: `${owner.name}::${name}`,
        kind: 'controller',
        file,
        line,
        hooks: [],
      }),
    );
  return {
    ...controller,
    actions: actionsAmong(effectiveMethods(lineage).filter((it) => it.isPublic)),
    guards: [...hooks, ...lineage.unread.map((it) => unknownGuard(it.name, it))],
  };
}

/** The PHP controllers in a module's folder. */
export function phpControllersIn(folder: ControllerFolder, classes: PhpClasses): PhpController[] {
  return phpFilesIn(folder.folder)
    .filter((file) => /\wController\.php$/.test(file))
    .flatMap((file) => read(folder, file, classes) ?? []);
}
