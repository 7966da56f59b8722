import { basename, dirname, join, resolve } from 'node:path';
import { ForecourtError, nearest, type Plugin, suggest } from '../../kernel/index.js';
import { isFolder } from '../../views/files.js';
import { isBranch, type Node } from '../config/tree.js';
import { importFile } from '../import-file.js';
import { name as text } from '../option-types.js';
import type { RouteType } from '../router/definitions.js';
import { optionalPlugins, standardPlugins } from '../standard.js';
import { type Candidate, ClassFinder, customTypes } from './classes.js';
import { foldersIn, sourcesIn } from './files.js';
import type { ModuleFolder } from './layout.js';
import { importNamed, isClass } from './packages.js';
import { check, configure, isEnabled, merge, optionNamesOf, type Resources } from './resources.js';
import type { FrontController } from './zf1.js';

/** All that decides which plugins an application has. */
export interface Ingredients {
  readonly env: string;
  readonly root: string | undefined;
  readonly inCode: readonly Plugin[];
  readonly folders: readonly ModuleFolder[];
  readonly resources: Resources;
  readonly front: FrontController;
  /** The PHP classes that the config names for any environment. */
  readonly classes: readonly string[];
  /** The application's own services and bootstrap steps. */
  readonly ownNames: readonly string[];
  warn(this: void, message: string): void;
}

interface Supplier extends Candidate {
  readonly exported: unknown;
  readonly label: string;
}

const zendPlugins =
  /^Zend_(?:Controller_Plugin_(ErrorHandler|ActionStack|PutHandler)|Layout_Controller_Plugin_(Layout))$/;

/** Which option of which plugin names a folder, and where that is by convention, seen from the application's. */
const conventionalFolders = new Map<string, { option: string; path: string; isMadeLater?: boolean }>([
  ['staticFiles', { option: 'root', path: '../public' }],
  ['locale', { option: 'directory', path: 'languages' }],
  ['session', { option: 'save_path', path: '../data/sessions', isMadeLater: true }],
  ['maintenance', { option: 'file', path: '../data/maintenance.json', isMadeLater: true }],
]);

function toPlugin(exported: unknown, label: string): Plugin {
  const plugin = (typeof exported === 'function' && !isClass(exported) ? (exported as () => unknown)() : exported) as
    | Plugin
    | undefined;
  if (typeof plugin === 'object' && typeof plugin?.name === 'string') return plugin;
  throw new ForecourtError('PLUGIN_INVALID', `${label} has no plugin. Make definePlugin({ … }) its default export.`);
}

/** The files in each `plugins` folder, and its sub-folders that have an index file, in order of name. */
async function pluginFiles(folders: readonly ModuleFolder[], root: string | undefined): Promise<Supplier[]> {
  const suppliers = new Map<string, Supplier>();
  for (const { name: module, directory } of folders) {
    const folder = join(directory, 'plugins');
    const indexes = foldersIn(folder).flatMap((name) =>
      sourcesIn(join(folder, name)).filter((it) => it.name === 'index'),
    );
    for (const { name, path } of [...sourcesIn(folder), ...indexes].sort((a, b) => (a.path < b.path ? -1 : 1))) {
      const names = [name === 'index' ? basename(dirname(path)) : name];
      suppliers.set(path, {
        names,
        module: directory === root ? undefined : module,
        exported: (await importFile(path)).default,
        label: path,
      });
    }
  }
  return [...suppliers.values()];
}

function toRouteType(supplier: Supplier | undefined): RouteType {
  if (!supplier) return () => ({ match: () => undefined });
  const { exported, label } = supplier;
  if (isClass(exported)) return (config) => new exported(config) as ReturnType<RouteType>;
  if (typeof exported === 'function') return exported as RouteType;
  throw new ForecourtError('ROUTE_INVALID', `${label} has no route type. Make (config) => route its default export.`);
}

/** The application's own plugins: those given in code, those that the config lists, then the other files. */
async function ownPlugins({ root, inCode, folders, resources, front, classes }: Ingredients): Promise<Plugin[]> {
  const stray = inCode.findIndex((plugin) => typeof plugin !== 'object' || !plugin);
  if (stray >= 0)
    throw new ForecourtError(
      'PLUGIN_INVALID',
      `plugins[${stray}] is not a plugin. Call the function that definePlugin returns, as in audit().`,
    );
  const given = inCode.map((plugin): Supplier => ({ names: [plugin.name], exported: plugin, label: plugin.name }));
  const files = await pluginFiles(folders, root);
  const finder = new ClassFinder([...given, ...files], front.waived);

  const router = resources.of('router');
  const types = new Map(isBranch(router.get('types')?.value) ? (router.get('types')?.value as Map<string, Node>) : []);
  const routeFiles = new Set<Supplier | undefined>();
  for (const type of customTypes(router.get('routes'))) {
    if (types.has(type.name)) continue;
    const supplier = finder.require(type, 'route');
    routeFiles.add(supplier);
    router.set('types', {
      value: types.set(type.name, { value: toRouteType(supplier), where: type.where }),
      where: type.where,
    });
  }

  const listed = new Map<Supplier, number | undefined>();
  for (const entry of front.plugins) {
    const standard = zendPlugins.exec(entry.name)?.slice(1).find(Boolean);
    if (standard && entry.stackIndex !== undefined)
      resources.of(standard).set('stackIndex', { value: entry.stackIndex, where: entry.where });
    const supplier = standard ? undefined : finder.require(entry, 'plugin');
    if (supplier) listed.set(supplier, entry.stackIndex);
  }
  finder.refuseMissing();

  // A file that supplies a class runs only where that class is listed: a debugging aid must stay out of production.
  const claimed = new Set([...routeFiles, ...classes.map((name) => finder.supplierOf(name))]);
  return [...new Set([...given, ...listed.keys(), ...files.filter((it) => !claimed.has(it))])].map((supplier) => {
    const plugin = toPlugin(supplier.exported, supplier.label);
    // As in ZF1, one that the config lists runs everywhere, whichever module's folder it is in.
    if (listed.has(supplier)) return { ...plugin, stackIndex: listed.get(supplier) ?? plugin.stackIndex };
    return supplier.module === undefined ? plugin : { ...plugin, modules: plugin.modules ?? [supplier.module] };
  });
}

async function packagedPlugins({ root = '.', resources }: Ingredients, own: readonly Plugin[]): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const resource of resources.all) {
    const node = resource.get('package');
    // One given in code wins, so that a test can stand in for a package.
    if (!node || !isEnabled(resource) || own.some(({ name }) => name.toLowerCase() === resource.name.toLowerCase()))
      continue;
    const specifier = check(node, `resources.${resource.name}.package`, text);
    const plugin = toPlugin(await importNamed(specifier, resolve(root), node.where), `${node.where()}: "${specifier}"`);
    plugins.push(
      plugin.name.toLowerCase() === resource.name.toLowerCase() ? plugin : { ...plugin, name: resource.name },
    );
  }
  return plugins;
}

/** A ZF1 config may have a resource such as `redis` for the application's own code to read. */
async function configuredPlugins(
  { resources, ownNames, warn }: Ingredients,
  own: readonly Plugin[],
): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const [name, load] of Object.entries(optionalPlugins)) {
    if (!resources.turnsOn(name) || own.some((it) => it.name.toLowerCase() === name.toLowerCase())) continue;
    const [plugin, resource] = [(await load()).default(), resources.of(name)];
    const known = [...(optionNamesOf(plugin)?.names ?? []), 'enabled', 'stackIndex'];
    const keys = resource.entries.map(([key]) => key.toLowerCase());
    if (ownNames.includes(name)) warn(`${resource.where()}: "${name}" stays off, as a service or step has its name.`);
    else if (keys.length === 0 || known.some((it) => keys.includes(it.toLowerCase()))) plugins.push(plugin);
    else
      warn(
        `${resource.where()}: "${name}" stays off, as it has no option "${keys[0]}". ${suggest(keys[0] ?? '', known)}`,
      );
  }
  return plugins;
}

/** The environment alone lets them in, so that no config can. */
async function developmentPlugins({ env, resources, warn }: Ingredients, own: readonly Plugin[]): Promise<Plugin[]> {
  if (own.some(({ name }) => name.toLowerCase() === 'devtools')) return [];
  const resource = resources.of('devTools');
  if (!isEnabled(resource)) return [];
  if (env === 'development') return [(await import('../dev-tools/index.js')).devTools()];
  if (resource.get('enabled')) warn(`${resource.where()}: "devTools" stays off, as it is only for development.`);
  return [];
}

async function withConventionalFolder(plugin: Plugin, root: string | undefined): Promise<Plugin> {
  const convention = conventionalFolders.get(plugin.name);
  // An application's own plugin of that name has options of its own.
  const optional = convention && (await optionalPlugins[plugin.name]?.())?.default();
  const isStandard = (optional ? [optional] : standardPlugins()).some(({ options }) => options === plugin.options);
  const folder = root !== undefined && convention && isStandard && resolve(root, convention.path);
  return folder && (convention.isMadeLater || isFolder(folder))
    ? { ...plugin, given: merge({ [convention.option]: folder }, plugin.given) }
    : plugin;
}

/** The standard stack, in which the application's plugins replace their namesakes, and then the rest of those. */
export async function assembleStack(ingredients: Ingredients): Promise<Plugin[]> {
  const { root, resources, warn } = ingredients;
  const own = await ownPlugins(ingredients);
  own.push(...(await packagedPlugins(ingredients, own)));
  const standard = standardPlugins().map((plugin) => own.find(({ name }) => name === plugin.name) ?? plugin);
  const optional = [...(await configuredPlugins(ingredients, own)), ...(await developmentPlugins(ingredients, own))];
  const plugins = [...standard, ...optional, ...own.filter((plugin) => !standard.includes(plugin))];

  const names = [...new Set([...plugins.map(({ name }) => name), ...Object.keys(optionalPlugins), 'devTools'])];
  for (const resource of resources.all) {
    if (names.some((name) => name.toLowerCase() === resource.name.toLowerCase()) || resource.get('package')) continue;
    const known = [...names, 'frontController'];
    const remedy = nearest(resource.name, known)
      ? ''
      : 'A step can read it from the config, or "package" can bring its plugin. ';
    const hint = remedy + suggest(resource.name, known);
    warn(`${resource.where()}: resources.${resource.name} is for no plugin, and was ignored. ${hint}`);
  }
  const enabled = plugins.filter(({ name }) => isEnabled(resources.of(name)));
  const placed = await Promise.all(enabled.map((plugin) => withConventionalFolder(plugin, root)));
  return placed.map((plugin) => configure(plugin, resources.of(plugin.name), warn));
}
