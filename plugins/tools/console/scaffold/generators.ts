import { join } from 'node:path';
import type { App } from '../../../../kernel/index.js';
import { reservedLiquidNames } from '../../../../views/index.js';
import { createApp, optionalPluginNames, type PartFolders } from '../../../index.js';
import { assertNameIsFree, toName } from './names.js';
import { actionHelperSource, controllerSource, pluginSource, scriptSource, viewHelperSource } from './part-files.js';
import type { Destination } from './destination.js';
import { type Files, assertNoneExist, findEquivalentFile } from './write.js';

export interface GenerateInput {
  readonly destination: Destination;
  readonly moduleFolders: PartFolders;
  readonly name: string;
  readonly actions: readonly string[];
  readonly isForViews: boolean;
}

/** Returns built-in names, from an empty app. A generated file with such a name could replace a guard. */
async function standardNames(of: (app: App) => readonly string[]): Promise<readonly string[]> {
  const app = await createApp({ env: 'production', config: { resources: { log: { level: 'silent' } } } });
  const names = of(app);
  await app.close();
  return names;
}

function controller({ destination, moduleFolders, name, actions }: GenerateInput): Files {
  const parts = name.split(/[/_]/).map((part) => toName(part, 'Controller'));
  const [first] = parts;
  const methods = (actions.length > 0 ? actions : ['index']).map((it) => toName(it, 'Action'));
  const unique = [...new Map(methods.map((it) => [it.camel.toLowerCase(), it])).values()];
  if (first && parts.length > 1) assertNameIsFree(first, ['helpers'], "the action helpers' folder");
  else if (first && moduleFolders === destination.folders.main) {
    assertNameIsFree(first, destination.modules, 'a module, which would get its URLs');
    if (!unique.some((it) => it.camel === 'error'))
      assertNameIsFree(first, ['error'], 'the controller of the error page, which needs the action "error"');
  }
  const classNames = parts.map((it) => it.pascal);
  const path = parts.map((it) => it.dashed).join('/');
  return {
    [`${join(moduleFolders.controllers, ...classNames)}Controller.${destination.extension}`]: controllerSource(
      classNames.join(''),
      unique,
    ),
    ...Object.fromEntries(unique.map(({ dashed }) => [moduleFolders.scriptOf(path, dashed), scriptSource])),
  };
}

function module(input: GenerateInput): Files {
  const { folders, modules } = input.destination;
  const name = toName(input.name);
  const directory = join(folders.modules, name.dashed);
  assertNameIsFree(name, ['default', 'error', folders.main.module], 'a part of every application');
  // The module would take the URLs of a controller of its name.
  assertNoneExist([
    findEquivalentFile(directory),
    findEquivalentFile(join(folders.main.controllers, `${name.pascal}Controller.js`)),
  ]);
  assertNameIsFree(name, modules, 'a module');
  const moduleFolders = folders.ofModule({ name: name.dashed, directory });
  return controller({ ...input, moduleFolders, name: 'index', actions: ['index', ...input.actions] });
}

async function plugin({ destination, moduleFolders, name: given }: GenerateInput): Promise<Files> {
  const name = toName(given);
  const standard = await standardNames(({ plugins }) => plugins.list().map((it) => it.name));
  assertNameIsFree(name, [...standard, ...optionalPluginNames, 'frontController'], 'a standard plugin');
  const paths = destination.folders.all.map((it) => join(it.plugins, name.dashed));
  assertNoneExist(paths.flatMap((it) => [findEquivalentFile(it), findEquivalentFile(`${it}.js`)]));
  return {
    [`${join(moduleFolders.plugins, name.dashed)}.${destination.extension}`]: pluginSource(
      name,
      destination.extension === 'ts',
    ),
  };
}

async function helper({ destination, moduleFolders, name: given, isForViews }: GenerateInput): Promise<Files> {
  const name = toName(given, 'Helper');
  const standard = await standardNames(
    ({ services }) => (isForViews ? services.viewHelpers : services.actionHelpers).names,
  );
  assertNameIsFree(name, standard, 'a standard helper');
  if (isForViews)
    assertNameIsFree(name, await reservedLiquidNames(), "one of Liquid's tags or filters, which it would replace");
  assertNameIsFree(
    name,
    [isForViews ? 'view' : 'action', 'constructor', 'then', 'toString', 'valueOf'],
    'a part of the helpers themselves',
  );
  const kind = isForViews ? 'viewHelpers' : 'actionHelpers';
  const { all, added } = destination.folders;
  const folders = [...all.flatMap((it) => (isForViews ? [it[kind], it.layoutHelpers] : it[kind])), ...added[kind]];
  // Helpers can be called from every module, and have one type.
  assertNoneExist(folders.map((it) => findEquivalentFile(join(it, `${name.pascal}.js`))));
  const source = (isForViews ? viewHelperSource : actionHelperSource)(name, destination.extension === 'ts');
  return { [join(moduleFolders[kind], `${name.pascal}.${destination.extension}`)]: source };
}

/** Each returns its files by their absolute paths. */
export const generators: ReadonlyMap<string, (input: GenerateInput) => Files | Promise<Files>> = new Map(
  Object.entries({ controller, module, plugin, helper }),
);
