import { basename, dirname, join, resolve } from 'node:path';
import { ForecourtError, type Plugin } from '../../../kernel/index.js';
import { isBranch, type Node } from '../config/tree.js';
import { importFile, option } from '../../kit/index.js';
import type { RouteType } from '../../mvc/router/index.js';
import { type Candidate, ClassFinder, customTypes } from './classes.js';
import { foldersIn, sourcesIn } from './files.js';
import type { ModuleFolder } from './module-folders.js';
import type { ErrorPolicy } from './error-policy.js';
import { importNamed, isClass, isOwnFile } from './packages.js';
import { check, isEnabled, type Resources } from './resources.js';
import type { FrontController } from './zf1.js';

/** All that decides which plugins an application has. */
export interface StackInput {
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
  readonly errorPolicy: ErrorPolicy;
  warn(this: void, message: string): void;
}

interface PluginSource extends Candidate {
  readonly exported: unknown;
  readonly label: string;
}

const zendPlugins =
  /^Zend_(?:Controller_Plugin_(ErrorHandler|ActionStack|PutHandler)|Layout_Controller_Plugin_(Layout))$/;

function toPlugin(exported: unknown, label: string): Plugin {
  const plugin = (typeof exported === 'function' && !isClass(exported) ? (exported as () => unknown)() : exported) as
    | Plugin
    | undefined;
  if (typeof plugin === 'object' && typeof plugin?.name === 'string') return plugin;
  throw new ForecourtError('PLUGIN_INVALID', `${label} has no plugin. Make definePlugin({ … }) its default export.`);
}

/** The files in each `plugins` folder, and its sub-folders that have an index file, in order of name. */
export function findPluginFiles(
  folders: readonly ModuleFolder[],
  root: string | undefined,
): Omit<PluginSource, 'exported'>[] {
  const sources = new Map<string, Omit<PluginSource, 'exported'>>();
  for (const { name: module, directory } of folders) {
    const folder = join(directory, 'plugins');
    const indexes = foldersIn(folder).flatMap((name) =>
      sourcesIn(join(folder, name)).filter((it) => it.name === 'index'),
    );
    for (const { name, path } of [...sourcesIn(folder), ...indexes].sort((a, b) => (a.path < b.path ? -1 : 1))) {
      const names = [name === 'index' ? basename(dirname(path)) : name];
      sources.set(path, {
        names,
        module: directory === root ? undefined : module,
        label: path,
      });
    }
  }
  return [...sources.values()];
}

async function pluginFiles(folders: readonly ModuleFolder[], root: string | undefined): Promise<PluginSource[]> {
  const sources: PluginSource[] = [];
  for (const file of findPluginFiles(folders, root))
    sources.push({ ...file, exported: (await importFile(file.label)).default });
  return sources;
}

function toRouteType(source: PluginSource | undefined): RouteType {
  if (!source) return () => ({ match: () => undefined });
  const { exported, label } = source;
  if (isClass(exported)) return (config) => new exported(config) as ReturnType<RouteType>;
  if (typeof exported === 'function') return exported as RouteType;
  throw new ForecourtError('ROUTE_INVALID', `${label} has no route type. Make (config) => route its default export.`);
}

/** The application's own plugins: those given in code, those that the config lists, then the other files. */
export async function ownPlugins({
  root,
  inCode,
  folders,
  resources,
  front,
  classes,
  errorPolicy,
}: StackInput): Promise<Plugin[]> {
  const unknown = inCode.findIndex((plugin) => typeof plugin !== 'object' || !plugin);
  if (unknown >= 0)
    throw new ForecourtError(
      'PLUGIN_INVALID',
      `plugins[${unknown}] is not a plugin. Call the function that definePlugin returns, as in audit().`,
    );
  const given = inCode.map((plugin): PluginSource => ({ names: [plugin.name], exported: plugin, label: plugin.name }));
  const files = await pluginFiles(folders, root);
  const finder = new ClassFinder([...given, ...files], front.waived);

  const router = resources.of('router');
  const types = new Map(isBranch(router.get('types')?.value) ? (router.get('types')?.value as Map<string, Node>) : []);
  const routeFiles = new Set<PluginSource | undefined>();
  for (const type of customTypes(router.get('routes'))) {
    if (types.has(type.name)) continue;
    const source = finder.require(type, 'route');
    routeFiles.add(source);
    router.set('types', {
      value: types.set(type.name, { value: toRouteType(source), where: type.where }),
      where: type.where,
    });
  }

  const listed = new Map<PluginSource, number | undefined>();
  for (const entry of front.plugins) {
    const standard = zendPlugins.exec(entry.name)?.slice(1).find(Boolean);
    if (standard && entry.stackIndex !== undefined)
      resources.of(standard).set('stackIndex', { value: entry.stackIndex, where: entry.where });
    const source = standard ? undefined : finder.require(entry, 'plugin');
    if (source) listed.set(source, entry.stackIndex);
  }
  finder.reportMissing(errorPolicy);

  // A file that supplies a class runs only where that class is listed: a debugging aid must stay out of production.
  const claimed = new Set([...routeFiles, ...classes.map((name) => finder.sourceOf(name))]);
  return [...new Set([...given, ...listed.keys(), ...files.filter((it) => !claimed.has(it))])].map((source) => {
    const plugin = toPlugin(source.exported, source.label);
    // As in ZF1, one that the config lists runs everywhere, whichever module's folder it is in.
    if (listed.has(source)) return { ...plugin, stackIndex: listed.get(source) ?? plugin.stackIndex };
    return source.module === undefined ? plugin : { ...plugin, modules: plugin.modules ?? [source.module] };
  });
}

export async function packagedPlugins(
  { root = '.', resources, errorPolicy }: StackInput,
  own: readonly Plugin[],
): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const resource of resources.all) {
    const node = resource.get('package');
    // One given in code wins, so that a test can stand in for a package.
    if (!node || !isEnabled(resource) || own.some(({ name }) => name.toLowerCase() === resource.name.toLowerCase()))
      continue;
    const specifier = check(node, `resources.${resource.name}.package`, option.text);
    const plugin = await importNamed(specifier, resolve(root), node.where)
      .then((exported) => toPlugin(exported, `${node.where()}: "${specifier}"`))
      .catch((error: unknown) => {
        if (isOwnFile(specifier)) throw error;
        return errorPolicy.skipKey(`resources.${resource.name}`, error, { mayGuard: true });
      });
    if (!plugin) continue;
    plugins.push(
      plugin.name.toLowerCase() === resource.name.toLowerCase() ? plugin : { ...plugin, name: resource.name },
    );
  }
  return plugins;
}
