import { join } from 'node:path';
import type { App } from '../../../kernel/index.js';
import { createApp } from '../../bootstrap/index.js';
import { optionalPlugins } from '../../standard.js';
import { refuseTaken, toName } from './names.js';
import { actionHelperSource, controllerSource, pluginSource, scriptSource, viewHelperSource } from './part-files.js';
import type { Site } from './site.js';
import { type Files, refuseExisting, twinOf } from './write.js';

export interface Order {
  readonly site: Site;
  /** The module's folder, relative to the site's root. */
  readonly home: string;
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
  else if (first && home === '.') {
    refuseTaken(first, site.modules, 'a module, which would get its URLs');
    if (!unique.some((it) => it.camel === 'error'))
      refuseTaken(first, ['error'], 'the controller of the error page, which needs the action "error"');
  }
  const classNames = parts.map((it) => it.pascal);
  const scripts = join(home, 'views/scripts', ...parts.map((it) => it.dashed));
  return {
    [`${join(home, 'controllers', ...classNames)}Controller.${site.extension}`]: controllerSource(
      classNames.join(''),
      unique,
    ),
    ...Object.fromEntries(unique.map(({ dashed }) => [join(scripts, `${dashed}.liquid`), scriptSource])),
  };
}

function module(order: Order): Files {
  const { root } = order.site;
  const name = toName(order.name);
  const home = join('modules', name.dashed);
  refuseTaken(name, ['default', 'error'], 'a part of every application');
  // The module would take the URLs of a controller of its name.
  refuseExisting([twinOf(join(root, home)), twinOf(join(root, 'controllers', `${name.pascal}Controller.js`))]);
  return controller({ ...order, home, name: 'index', actions: ['index', ...order.actions] });
}

async function plugin({ site, home, name: given }: Order): Promise<Files> {
  const name = toName(given);
  const standard = await standardNames(({ plugins }) => plugins.list().map((it) => it.name));
  refuseTaken(name, [...standard, ...Object.keys(optionalPlugins), 'frontController'], 'a standard plugin');
  const path = join('plugins', name.dashed);
  refuseExisting(site.everywhere(path).flatMap((it) => [twinOf(it), twinOf(`${it}.js`)]));
  return { [`${join(home, path)}.${site.extension}`]: pluginSource(name, site.extension === 'ts') };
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
  const folders = isForViews ? ['views', 'layouts'] : ['controllers'];
  // Helpers can be called from every module, and have one type.
  refuseExisting(folders.flatMap((it) => site.everywhere(join(it, 'helpers', `${name.pascal}.js`))).map(twinOf));
  const source = (isForViews ? viewHelperSource : actionHelperSource)(name, site.extension === 'ts');
  return { [join(home, isForViews ? 'views' : 'controllers', 'helpers', `${name.pascal}.${site.extension}`)]: source };
}

/** Each gives its files by their paths from the site's root. */
export const generators: ReadonlyMap<string, (order: Order) => Files | Promise<Files>> = new Map(
  Object.entries({ controller, module, plugin, helper }),
);
