import { createKernel, type Names } from '../../../kernel/index.js';
import { type AppOptions, type ApplicationInfo, readApplication } from '../../index.js';
import { actionPath } from '../../kit/index.js';
import { type Dispatcher, dispatcher as dispatcherPlugin } from '../../mvc/dispatcher/index.js';
import { type CommandResult, formatTable, shortPath } from '../../tools/console/index.js';
import { actionsOf, type PhpController, phpControllersIn } from './php-controllers.js';

type Folder = Awaited<ReturnType<ApplicationInfo['loadControllers']>>[number] & { php: PhpController[] };

/** `NightShift` as `night-shift`. Every capital starts a word, as in ZF1. */
const dashed = (identifier: string): string => identifier.replace(/(?<=.)(?=[A-Z])/g, '-').toLowerCase();

interface Listed extends Names {
  readonly ported: boolean;
  readonly file: string;
}

/** An action that has left its PHP file counts as ported too. */
function actionsIn({ module, files, php }: Folder, everyPhp: PhpController[], dispatcher: Dispatcher): Listed[] {
  const listed = new Map<string, Listed>();
  const catchAlls = new Map<string, string>();
  for (const { Class, identifiers, path: file } of files) {
    if (!Class) continue;
    const controller = identifiers.map(dashed).join('_');
    dispatcher.addController(identifiers, Class, { module });
    if (dispatcher.resolve({ module, controller, action: '' })?.exists) catchAlls.set(controller, file);
    for (const { action } of dispatcher.targets.filter((it) => it.module === module && it.controller === controller))
      listed.set(`${controller}/${action}`, { module, controller, action, ported: true, file });
  }
  for (const source of php.filter(({ isAbstract }) => !isAbstract)) {
    const controller = source.identifiers.map(dashed).join('_');
    const [ported, file] = [catchAlls.has(controller), catchAlls.get(controller) ?? source.file];
    for (const action of actionsOf(source, everyPhp).map(dashed)) {
      if (!listed.has(`${controller}/${action}`))
        listed.set(`${controller}/${action}`, { module, controller, action, ported, file });
    }
  }
  return [...listed].sort(([a], [b]) => a.localeCompare(b)).map(([, action]) => action);
}

/** The application is not booted, as the count is also wanted while a missing plugin class stops the boot. */
export async function legacyStatus(options: AppOptions): Promise<CommandResult> {
  const application = await readApplication(options, {
    onError: ({ message }) => console.error(`Only the usual folders were read, as the config cannot be. ${message}`),
  });
  const folders = (await application.loadControllers()).map((it) => ({ ...it, php: phpControllersIn(it.folder) }));
  const everyPhp = folders.flatMap(({ php }) => php);
  // A dispatcher of its own tells which methods are actions.
  const kernel = await createKernel({ plugins: [dispatcherPlugin()] });
  const { dispatcher } = kernel.services;
  await kernel.close();
  const actions = folders.flatMap((folder) => actionsIn(folder, everyPhp, dispatcher));
  const ported = actions.filter((it) => it.ported).length;
  const rows = actions.map((it) => [it.ported ? 'ported' : 'PHP', actionPath(it), shortPath(it.file)]);
  const text =
    actions.length > 0
      ? `${formatTable(rows)}\n\n${ported} of ${actions.length} actions are ported.`
      : 'There are no actions.';
  return { data: { ported, total: actions.length, actions }, text };
}
