import { join } from 'node:path';
import type { App } from '../../../../kernel/index.js';
import { createApp } from '../../../application/bootstrap/index.js';
import { optionalPlugins } from '../../../standard.js';
import type { Home } from '../../../application/bootstrap/application-folders.js';
import { refuseTaken, toName } from './names.js';
import { actionHelperSource, controllerSource, pluginSource, scriptSource, viewHelperSource } from './part-files.js';
import type { Site } from './destination.js';
import { type Files, refuseExisting, twinOf } from './write.js';

export interface Order {
  readonly site: Site;
  readonly home: Home;
  readonly name: string;
  readonly actions: readonly string[];
  readonly isForViews: boolean;
}

/** Names from an app that has nothing of its own. A namesake would replace the standard part, a guard perhaps. */
async function standardNames(of: (app: App) => readonly string[]): Promise<readonly string[]> {
  const app = await createApp({ env: 'production', config: { resources: { log: { level: 'silent' } } } });
  const names = of(app);
  await app.close();
  return names;
}

function controller({ site, home, name, actions }: Order): Files {
  const parts = name.split(/[/_]/).map((part) => toName(part, 'Controller'));
  const [first] = parts;
  const methods = (actions.length > 0 ? actions : ['index']).map((it) => toName(it, 'Action'));
  const unique = [...new Map(methods.map((it) => [it.camel.toLowerCase(), it])).values()];
  if (first && parts.length > 1) refuseTaken(first, ['helpers'], "the action helpers' folder");
  else if (first && home === site.folders.main) {
    refuseTaken(first, site.modules, 'a module, which would get its URLs');
    if (!unique.some((it) => it.camel === 'error'))
      refuseTaken(first, ['error'], 'the controller of the error page, which needs the action "error"');
  }
  const classNames = parts.map((it) => it.pascal);
  const path = parts.map((it) => it.dashed).join('/');
  return {
    [`${join(home.controllers, ...classNames)}Controller.${site.extension}`]: controllerSource(
      classNames.join(''),
      unique,
    ),
    ...Object.fromEntries(unique.map(({ dashed }) => [home.scriptOf(path, dashed), scriptSource])),
  };
}

function module(order: Order): Files {
  const { folders, modules } = order.site;
  const name = toName(order.name);
  const directory = join(folders.modules, name.dashed);
  refuseTaken(name, ['default', 'error', folders.main.module], 'a part of every application');
  // The module would take the URLs of a controller of its name.
  refuseExisting([twinOf(directory), twinOf(join(folders.main.controllers, `${name.pascal}Controller.js`))]);
  refuseTaken(name, modules, 'a module');
  const home = folders.homeOf({ name: name.dashed, directory });
  return controller({ ...order, home, name: 'index', actions: ['index', ...order.actions] });
}

async function plugin({ site, home, name: given }: Order): Promise<Files> {
  const name = toName(given);
  const standard = await standardNames(({ plugins }) => plugins.list().map((it) => it.name));
  refuseTaken(name, [...standard, ...Object.keys(optionalPlugins), 'frontController'], 'a standard plugin');
  const paths = site.folders.homes.map((it) => join(it.plugins, name.dashed));
  refuseExisting(paths.flatMap((it) => [twinOf(it), twinOf(`${it}.js`)]));
  return { [`${join(home.plugins, name.dashed)}.${site.extension}`]: pluginSource(name, site.extension === 'ts') };
}

async function helper({ site, home, name: given, isForViews }: Order): Promise<Files> {
  const name = toName(given, 'Helper');
  const standard = await standardNames(
    ({ services }) => (isForViews ? services.viewHelpers : services.actionHelpers).names,
  );
  refuseTaken(name, standard, 'a standard helper');
  if (isForViews) {
    const { tags, filters } = await import('liquidjs');
    refuseTaken(name, Object.keys({ ...tags, ...filters }), "one of Liquid's tags or filters, which it would replace");
  }
  refuseTaken(
    name,
    [isForViews ? 'view' : 'action', 'constructor', 'then', 'toString', 'valueOf'],
    'a part of the helpers themselves',
  );
  const kind = isForViews ? 'viewHelpers' : 'actionHelpers';
  const { homes, added } = site.folders;
  const folders = [...homes.flatMap((it) => (isForViews ? [it[kind], it.layoutHelpers] : it[kind])), ...added[kind]];
  // Helpers can be called from every module, and have one type.
  refuseExisting(folders.map((it) => twinOf(join(it, `${name.pascal}.js`))));
  const source = (isForViews ? viewHelperSource : actionHelperSource)(name, site.extension === 'ts');
  return { [join(home[kind], `${name.pascal}.${site.extension}`)]: source };
}

/** Each returns its files by their absolute paths. */
export const generators: ReadonlyMap<string, (order: Order) => Files | Promise<Files>> = new Map(
  Object.entries({ controller, module, plugin, helper }),
);
