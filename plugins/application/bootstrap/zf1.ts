import { resolve } from 'node:path';
import * as z from 'zod';
import { suggest } from '../../../kernel/index.js';
import { isFolder } from '../../../views/index.js';
import { type Branch, childOf, isBranch, type Node, toPlain } from '../config/tree.js';
import { option } from '../../kit/index.js';
import { ErrorPolicy } from './error-policy.js';
import { check, isAmong, type Resource, type Resources } from './resources.js';
import { translateLog } from './zf1-log.js';

export interface ListedClass {
  readonly name: string;
  /** The config key that names it. */
  readonly key: string;
  readonly stackIndex?: number;
  readonly where: () => string;
}

/** The settings in ZF1's resources that are not an option of any plugin. */
export interface FrontController {
  readonly params: Record<string, unknown>;
  readonly plugins: readonly ListedClass[];
  /** Classes that the application does without. */
  readonly waived: readonly string[];
  readonly moduleDirectories: readonly string[];
  /** By module. The default module's has no name. */
  readonly controllerDirectories: ReadonlyMap<string | undefined, string>;
  readonly folders: Readonly<Record<'actionHelpers' | 'viewHelpers' | 'scripts' | 'layouts', readonly string[]>>;
  /** The keys that only PHP can use. */
  readonly phpOnly: readonly string[];
}

/** Options and params of `frontController`, and the options that they become. */
const moved: Readonly<Record<string, readonly [resource: string, option: string]>> = {
  moduleControllerDirectoryName: ['dispatcher', 'controllerDirectoryName'],
  defaultModule: ['dispatcher', 'defaultModule'],
  defaultControllerName: ['dispatcher', 'defaultController'],
  defaultAction: ['dispatcher', 'defaultAction'],
  useDefaultControllerAlways: ['dispatcher', 'useDefaultControllerAlways'],
  useCaseSensitiveActions: ['dispatcher', 'useCaseSensitiveActions'],
  baseUrl: ['router', 'baseUrl'],
  throwExceptions: ['errorHandler', 'throwExceptions'],
  displayExceptions: ['errorHandler', 'displayExceptions'],
  noErrorHandler: ['errorHandler', 'noErrorHandler'],
};

const ownOptions =
  'controllerDirectory moduleDirectory params plugins actionHelperPaths waive replace env noViewRenderer'.split(' ');
const phpOnlyKeys =
  'phpSettings includePaths autoloaderNamespaces autoloaderZfPath autoloaderZfVersion pluginPaths appnamespace resourceLoader bootstrap'.split(
    ' ',
  );
const phpOnlyParams = ['prefixDefaultModule', 'returnResponse', 'disableOutputBuffering'];
const entriesOf = (node: Node | undefined): [string | undefined, Node][] =>
  !node ? [] : isBranch(node.value) ? [...node.value] : [[undefined, node]];

function listedPlugins(node: Node | undefined, errorPolicy: ErrorPolicy): ListedClass[] {
  return entriesOf(node).flatMap(([slot, entry]) => {
    const [name, index] = [childOf(entry, 'class') ?? entry, childOf(entry, 'stackIndex')];
    // `plugins.auth = off` is how a section drops one that it inherits.
    if (!name.value) return [];
    const key = ['resources.frontController.plugins', slot].filter(Boolean).join('.');
    const read = (): ListedClass => ({
      name: check(name, key, z.string('expected a class, or "class" and "stackIndex"')),
      key,
      stackIndex: index && check(index, `${key}.stackIndex`, option.integer),
      where: name.where,
    });
    return errorPolicy.attempt(key, read, { mayGuard: true, waiver: key }) ?? [];
  });
}

/** ZF1 took a whole URL too, and put it in front of its links. Here they keep the visitor's host. */
function pathOfBaseUrl(node: Node): Node {
  return typeof node.value === 'string' ? { ...node, value: node.value.replace(/^(https?:)?\/\/[^/]+/i, '') } : node;
}

function translateView(resources: Resources, warn: (message: string) => void, errorPolicy: ErrorPolicy): void {
  const view = resources.of('view');
  for (const option of ['encoding', 'charset']) {
    const node = view.take(option);
    if (node && !/^utf-?8$/i.test(String(node.value)))
      warn(`${node.where()}: pages are always sent as UTF-8, so resources.view.${option} was ignored.`);
  }
  const assigned = view.take('assign');
  if (assigned && !view.get('globals')) view.set('globals', assigned);

  const locale = resources.of('locale');
  if (/^(auto|browser|environment)$/.test(String(locale.get('default')?.value))) locale.take('default');
  const byDefault = locale.get('default');
  if (errorPolicy.attempt('resources.locale.force', () => locale.read('force', option.flag)) && byDefault)
    locale.set('locales', byDefault);
}

/** A file that names ZF1's bootstrap is read by PHP too. */
function checkSessionName(tree: Node, resources: Resources, warn: (message: string) => void): void {
  const fileOf = (node: Node | undefined): string | undefined => node?.where().replace(/:\d+$/, '');
  const name = resources.of('session').get('name');
  if (!name || !resources.turnsOn('legacy') || fileOf(name) !== fileOf(childOf(tree, 'bootstrap'))) return;
  warn(
    `${name.where()}: PHP's session has this name too, so each half would overwrite the other's cookie. Give Forecourt another resources.session.name in local.ini.`,
  );
}

/** With another handler, `save_path` is that handler's address and no folder. */
function dropHandlersPath(session: Resource): void {
  const handler = session.get('save_handler');
  if (handler?.value && handler.value !== 'files') session.take('save_path');
}

/** A plain object would put a route named `404` first, and the order decides which route wins. */
function keepRouteOrder(resources: Resources): void {
  const routes = resources.of('router').get('routes');
  if (
    !isBranch(routes?.value) ||
    Array.isArray(toPlain(routes)) ||
    ![...routes.value.keys()].some((name) => /^\d+$/.test(name))
  )
    return;
  const list = [...routes.value].map(([name, { value, where }], at): [string, Node] => {
    return [
      String(at),
      { value: isBranch(value) ? new Map([...value, ['name', { value: name, where }]]) : value, where },
    ];
  });
  resources.of('router').set('routes', { ...routes, value: new Map(list) });
}

/** Moves ZF1's options to the plugins that they concern, and returns the rest. An option set on the plugin itself wins. */
export function translateZf1(
  tree: Node,
  resources: Resources,
  root: string,
  warn: (message: string) => void,
  errorPolicy: ErrorPolicy = new ErrorPolicy(),
): FrontController {
  const front = resources.of('frontController');
  resources.remove('frontController');
  resources.remove('modules');

  const foldersIn = (resource: Resource, setting: string): [string | undefined, string][] =>
    entriesOf(resource.take(setting)).flatMap(([slot, entry]) => {
      const key = ['resources', resource.name, setting, slot].filter(Boolean).join('.');
      const written = entry.value !== '' && errorPolicy.attempt(key, () => check(entry, key, option.path));
      if (!written) return [];
      const folder = resolve(root, written);
      // PHP looks for a relative path on its include path, which has the project's `library`.
      const existing = [folder, resolve(root, '../library', written)].find(isFolder);
      if (existing) return [[slot, existing]];
      warn(`${entry.where()}: there is no folder ${folder}, so ${key} was skipped.`);
      return [];
    });
  const listOf = (resource: Resource, option: string): string[] =>
    foldersIn(resource, option).map(([, folder]) => folder);

  const found = {
    plugins: listedPlugins(front.take('plugins'), errorPolicy),
    waived: front.read('waive', option.list) ?? [],
    moduleDirectories: listOf(front, 'moduleDirectory'),
    controllerDirectories: new Map(foldersIn(front, 'controllerDirectory')),
    folders: {
      actionHelpers: listOf(front, 'actionHelperPaths'),
      viewHelpers: listOf(resources.of('view'), 'helperPath'),
      scripts: listOf(resources.of('view'), 'scriptPath'),
      layouts: listOf(resources.of('layout'), 'layoutPath'),
    },
  };

  // Only `forecourt check` uses the list. Reading it here reports a wrong type, and keeps it out of the params.
  errorPolicy.attempt('resources.frontController.replace', () => front.read('replace', option.list));

  const given = front.take('params')?.value;
  const known = [...Object.keys(moved), ...ownOptions, ...phpOnlyParams];
  for (const [key, { where }] of front.entries.filter(([it]) => !isAmong(known, it))) {
    warn(
      `${where()}: "frontController" has no option "${key}". As in ZF1, resources.frontController.${key} is now a param. ${suggest(key, known)}`,
    );
  }
  const params: Branch = new Map([...front.entries, ...(isBranch(given) ? given : [])]);
  const param = (name: string): Node | undefined => childOf({ value: params, where: front.where }, name);
  for (const [name, [resource, option]] of Object.entries(moved)) {
    const node = param(name);
    if (node && (name !== 'baseUrl' || node.value) && !resources.of(resource).get(option))
      resources.of(resource).set(option, name === 'baseUrl' ? pathOfBaseUrl(node) : node);
  }
  const noViewRenderer = param('noViewRenderer');
  const key = 'resources.frontController.params.noViewRenderer';
  if (noViewRenderer && errorPolicy.attempt(key, () => check(noViewRenderer, key, option.flag)))
    resources.of('viewRenderer').set('enabled', { ...noViewRenderer, value: false });

  translateView(resources, warn, errorPolicy);
  errorPolicy.attempt('resources.log', () => translateLog(resources.of('log'), root, warn));
  dropHandlersPath(resources.of('session'));
  checkSessionName(tree, resources, warn);
  keepRouteOrder(resources);
  const phpOnly = [...phpOnlyKeys.filter((key) => childOf(tree, key)), ...phpOnlyParams.filter(param)];
  return { ...found, params: { ...(toPlain({ value: params, where: front.where }) as object) }, phpOnly };
}
