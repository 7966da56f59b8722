import { resolve } from 'node:path';
import { nearest, type Plugin, suggest } from '../../../kernel/index.js';
import { isFolder } from '../../../views/index.js';
import { merge } from '../config/merge.js';
import { type Branch, type Node, toPlain } from '../config/tree.js';
import { option } from '../../kit/index.js';
import { optionalPlugins, standardPlugins } from '../../standard.js';
import { type StackInput, ownPlugins, packagedPlugins } from './own-plugins.js';
import { isEnabled, optionNamesOf, optionsFor } from './resources.js';
import { usableOptions } from './unusable-options.js';

/** Which option of which plugin names a folder, and where that is by convention, seen from the application's. */
const conventionalFolders = new Map<string, { option: string; path: string; isMadeLater?: boolean }>([
  ['staticFiles', { option: 'root', path: '../public' }],
  ['locale', { option: 'directory', path: 'languages' }],
  ['session', { option: 'save_path', path: '../data/sessions', isMadeLater: true }],
  ['maintenance', { option: 'file', path: '../data/maintenance.json', isMadeLater: true }],
]);

/** A ZF1 config may have a resource such as `redis` for the application's own code to read. */
async function configuredPlugins({ resources, ownNames, warn }: StackInput, own: readonly Plugin[]): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const [name, load] of Object.entries(optionalPlugins)) {
    if (!resources.turnsOn(name) || own.some((it) => it.name.toLowerCase() === name.toLowerCase())) continue;
    const [plugin, resource] = [(await load()).default(), resources.of(name)];
    const known = [...(optionNamesOf(plugin)?.names ?? []), 'enabled', 'stackIndex'];
    const keys = resource.entries.map(([key]) => key.toLowerCase());
    // The keys of a plugin with no options of its own, such as `multidb`, are names that the application chose.
    const takesAnyKey = optionNamesOf(plugin)?.isOpen && optionNamesOf(plugin)?.names.length === 0;
    if (ownNames.includes(name)) warn(`${resource.where()}: "${name}" stays off, as a service or step has its name.`);
    else if (takesAnyKey || keys.length === 0 || known.some((it) => keys.includes(it.toLowerCase())))
      plugins.push(plugin);
    else
      warn(
        `${resource.where()}: "${name}" stays off, as it has no option "${keys[0]}". ${suggest(keys[0] ?? '', known)}`,
      );
  }
  return plugins;
}

/** Only the environment turns these plugins on. No config can. */
async function developmentPlugins({ env, resources, warn }: StackInput, own: readonly Plugin[]): Promise<Plugin[]> {
  if (own.some(({ name }) => name.toLowerCase() === 'devtools')) return [];
  const resource = resources.of('devTools');
  if (!isEnabled(resource)) return [];
  if (env === 'development') return [(await import('../../tools/dev-tools/index.js')).devTools()];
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

/** A plugin with its resource's options merged over its own. An optional one that can use none of them stays off. */
async function configure(
  plugin: Plugin,
  { resources, warn, errorPolicy }: StackInput,
  isOwn: boolean,
): Promise<Plugin[]> {
  const resource = resources.of(plugin.name);
  resource.take('enabled');
  resource.read('package', option.text);
  resource.stackIndexAt = resource.get('stackIndex')?.where;
  const stackIndex = resource.read('stackIndex', option.integer) ?? plugin.stackIndex;
  const isEmpty = ({ value }: Node): boolean => (value as Branch).size === 0;

  const written = optionsFor(plugin, resource, warn);
  const options =
    errorPolicy.isLenient && !isOwn && !isEmpty(written) ? await usableOptions(plugin, written, errorPolicy) : written;
  if (!options && Object.hasOwn(optionalPlugins, plugin.name)) return [];
  const given = !options || isEmpty(options) ? plugin.given : merge(plugin.given, { ...(toPlain(options) as object) });
  return [{ ...plugin, stackIndex, given }];
}

/** The standard stack, in which the application's plugins replace their namesakes, and then the rest of those. */
export async function assembleStack(input: StackInput): Promise<Plugin[]> {
  const { root, resources, warn, errorPolicy } = input;
  const own = await ownPlugins(input);
  own.push(...(await packagedPlugins(input, own)));
  const standard = standardPlugins().map((plugin) => own.find(({ name }) => name === plugin.name) ?? plugin);
  const optional = [...(await configuredPlugins(input, own)), ...(await developmentPlugins(input, own))];
  const plugins = [...standard, ...optional, ...own.filter((plugin) => !standard.includes(plugin))];

  const names = [...new Set([...plugins.map(({ name }) => name), ...Object.keys(optionalPlugins), 'devTools'])];
  for (const resource of resources.all) {
    if (names.some((name) => name.toLowerCase() === resource.name.toLowerCase()) || resource.get('package')) continue;
    const known = [...names, 'frontController'];
    const remedy = errorPolicy.isLenient
      ? 'It is left to PHP.'
      : `A step can read it from the config, or "package" can bring its plugin. ${suggest(resource.name, known)}`;
    const hint = nearest(resource.name, known) ? suggest(resource.name, known) : remedy;
    warn(`${resource.where()}: resources.${resource.name} is for no plugin, and was ignored. ${hint}`);
  }
  const enabled = plugins.filter(({ name }) => isEnabled(resources.of(name)));
  const placed = await Promise.all(enabled.map((plugin) => withConventionalFolder(plugin, root)));
  const configured: Plugin[] = [];
  for (const plugin of placed) {
    const isOwn = own.some(({ name }) => name === plugin.name);
    configured.push(...(await configure(plugin, input, isOwn)));
  }
  return configured;
}
