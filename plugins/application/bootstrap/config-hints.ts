import { type ForecourtError, nearest, type Plugin } from '../../../kernel/index.js';
import { childOf, isBranch, type Node, nodeAt } from '../config/tree.js';
import { optionalPluginNames } from '../../standard.js';
import { optionNamesOf } from './resources.js';
import type { Settings } from './settings.js';

const entriesOf = (node: Node | undefined): [string, Node][] => (isBranch(node?.value) ? [...node.value] : []);

/** `resources.view[] =` only turns a resource on in ZF1, and sets nothing. */
const setsNothing = (node: Node): boolean =>
  isBranch(node.value) ? entriesOf(node).every(([, child]) => setsNothing(child)) : node.value === '';

function holdsOnlyOptionsOf(plugin: Plugin | undefined, node: Node): boolean {
  const known = (plugin && optionNamesOf(plugin)?.names.map((name) => name.toLowerCase())) ?? [];
  const keys = entriesOf(node).map(([key]) => key.toLowerCase());
  return keys.length > 0 && keys.every((key) => known.includes(key));
}

/** Warnings for top-level keys that were probably meant for a plugin. A ZF1 application reads its own such keys. */
export function* wrongLevelWarnings(tree: Node, plugins: readonly Plugin[], isZf1: boolean): Generator<string> {
  const resourceNames = [...plugins.map(({ name }) => name), ...optionalPluginNames, 'frontController'];
  const pluginNamed = (name: string): Plugin | undefined => plugins.find((it) => it.name === name);

  for (const [key, node] of entriesOf(tree)) {
    if (/^(resources|services)$/i.test(key)) continue;
    const children = entriesOf(node);
    const isForPlugins = nearest(key, ['resources'])
      ? children.some(([name]) => nearest(name, resourceNames))
      : !isZf1 && /^plugins?$/i.test(key) && children.some(([name, it]) => holdsOnlyOptionsOf(pluginNamed(name), it));
    const isForServices =
      nearest(key, ['services']) &&
      children.some(([, it]) => /\.m?[jt]s$/.test(String((childOf(it, 'module') ?? it).value)));
    const ofModule = entriesOf(childOf(node, 'resources')).filter(
      ([name, it]) => nearest(name, resourceNames) && !setsNothing(it),
    );

    if (isForPlugins) yield `${node.where()}: "${key}" reaches no plugin. Did you mean "resources"?`;
    else if (isForServices) yield `${node.where()}: "${key}" registers no service. Did you mean "services"?`;
    else if (!isZf1 && holdsOnlyOptionsOf(pluginNamed(key), node))
      yield `config.${key} does not reach the plugin of that name. Move it to config.resources.${key}.`;
    else if (isZf1 && ofModule[0]) {
      const keys = ofModule.map(([name]) => `${key}.resources.${name}`).join(', ');
      yield `${ofModule[0][1].where()}: a module cannot have resources of its own, so Forecourt ignored ${keys}.`;
    }
  }
}

/** The services that exist only once a resource is configured, where the two names differ. */
const servicesOf: Readonly<Record<string, string>> = {
  authtable: 'authAdapter',
  locale: 'translator',
  redis: 'redisConnection',
  legacy: 'identitySource',
};

interface OtherSectionSetting {
  readonly name: string;
  readonly isInLastSection: boolean;
  readonly hint: string;
}

/** The resources, options and services that other sections set, and this environment lacks. */
function* otherSectionSettings({ tree, sections }: Settings, env: string): Generator<OtherSectionSetting> {
  for (const section of sections.filter(({ name }) => name !== env)) {
    for (const group of ['resources', 'services']) {
      for (const [name, node] of entriesOf(childOf(section.tree, group))) {
        const own = nodeAt(tree, [group, name]);
        const [option, found] = own ? (entriesOf(node).find(([key]) => !childOf(own, key)) ?? []) : [undefined, node];
        if (!found) continue;
        const key = [group, name, option].filter(Boolean).join('.');
        const hint = `${found.where()} sets ${key} in the section [${section.name}], but the environment is "${env}". Move it to a section that "${env}" reads.`;
        yield { name: option === undefined ? name : `${name}.${option}`, isInLastSection: section.isLast, hint };
        // A resource can be there for one option, and still lack the one that makes its service.
        if (option !== undefined && /^(adapter|table|locales|default|identityUrl)$/i.test(option))
          yield { name, isInLastSection: section.isLast, hint };
      }
    }
  }
}

/** A sentence for a boot error that names something which only another section of the config sets. */
export function otherSectionHint(error: ForecourtError, settings: Settings, env: string): string | undefined {
  const named = new Set(
    [...error.detail.matchAll(/["'](\w+)["']|\b(?:resources\.)?((\w+)\.\w+)/g)]
      .flatMap((found) => found.slice(1))
      .map((name) => name?.toLowerCase()),
  );
  return [...otherSectionSettings(settings, env)].find(({ name }) =>
    [name, servicesOf[name.toLowerCase()] ?? name].some((it) => named.has(it.toLowerCase())),
  )?.hint;
}

/** Lines added at the end of a file fall into its last section. A missing database would show only on a request. */
export function lastSectionWarnings(settings: Settings, env: string): string[] {
  return [...otherSectionSettings(settings, env)]
    .filter(({ name, isInLastSection }) => isInLastSection && /^(db|authTable)$/i.test(name))
    .map(({ hint }) => hint);
}
