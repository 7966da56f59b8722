import { dirname, join, resolve } from 'node:path';
import { ForecourtError } from '../../kernel/index.js';
import { toPath } from '../../views/files.js';
import {
  applyIncludes,
  emptyNode,
  findConfigFile,
  mergeIgnoringCase,
  type Reading,
  readPart,
  readWithIncludes,
} from '../config/application.js';
import { type Document, type ReadOptions, select } from '../config/document.js';
import type { Config } from '../config/index.js';
import { isBranch, mergeNodes, type Node, nodeAt, toNode } from '../config/tree.js';
import { classesIn } from './classes.js';
import { moduleFolders } from './layout.js';

export interface ConfigSources {
  /** The config file. By default `configs/application.*` in `root`, if there is one. */
  configFile?: string | URL;
  /** Merged over the file. */
  config?: Config;
  /** For config files, besides `APPLICATION_PATH` and `APPLICATION_ENV`. */
  constants?: ReadOptions['constants'];
}

/** What can stand in a file of its own: the file's name, the option, and the keys that such files wrap it in. */
const parts = [
  { name: 'routes', option: ['router', 'routes'], keys: ['resources.router.routes', 'routes'] },
  {
    name: 'navigation',
    option: ['navigation', 'pages'],
    keys: ['resources.navigation.pages', 'navigation.pages', 'navigation', 'nav', 'pages'],
  },
];

function under(path: readonly string[], node: Node): Node {
  return path.reduceRight((inner, key) => ({ value: new Map([[key, inner]]), where: node.where }), node);
}

/** Routes and pages from their own files come first, so that those in the config are tried before them. */
async function withParts(tree: Node, folders: readonly string[], reading: Reading): Promise<Node> {
  for (const { name, option, keys } of parts) {
    const path = ['resources', ...option];
    const given = nodeAt(tree, path);
    const files =
      typeof given?.value === 'string' && given.value
        ? [resolve(folders[0] ?? '', given.value)]
        : folders.flatMap((folder) => findConfigFile(folder, name) ?? []);
    if (files.length === 0) continue;
    let merged = emptyNode();
    for (const file of files) merged = mergeNodes(merged, await readPart(file, reading, keys));
    if (isBranch(given?.value)) merged = mergeNodes(merged, given);
    // Emptied first, as merging alone would keep the config's entries in front.
    tree = mergeIgnoringCase(mergeIgnoringCase(tree, under(path, { ...merged, value: '' })), under(path, merged));
  }
  return tree;
}

function classesInAllSections(document: Document, warn: Reading['warn']): string[] {
  return [...document.sections.keys()].flatMap((name) => {
    try {
      return classesIn(mergeIgnoringCase(undefined, select(document, name, true)));
    } catch (error) {
      if (!(error instanceof ForecourtError)) throw error;
      warn(`The section "${name}" cannot be read, so a plugin file meant only for it runs here too. ${error.detail}`);
      return [];
    }
  });
}

export interface Settings {
  readonly tree: Node;
  /** The PHP classes that the config names for any environment. */
  readonly classes: readonly string[];
}

/** From weakest to strongest: included files, the config file, the local override, and the `config` option. */
export async function loadSettings(
  root: string | undefined,
  env: string,
  sources: ConfigSources,
  warn: (message: string) => void,
): Promise<Settings> {
  const constants = {
    APPLICATION_ENV: env,
    ...(root !== undefined && { APPLICATION_PATH: root }),
    ...sources.constants,
  };
  const documents: Document[] = [];
  const reading: Reading = { section: env, constants, warn, onSections: (document) => documents.push(document) };
  const given = sources.configFile && toPath(sources.configFile);
  const folder = given === undefined ? root && join(root, 'configs') : dirname(resolve(given));
  const file = given ?? (folder && findConfigFile(folder, 'application'));
  const local = folder && findConfigFile(folder, 'application.local', 'local');
  const misplaced = !file && root && findConfigFile(join(root, 'config'), 'application');
  if (misplaced) warn(`${misplaced} was not read. Rename its folder to "configs", or name it in configFile.`);

  let tree = file ? await readWithIncludes(resolve(file), reading) : emptyNode();
  if (local) tree = mergeIgnoringCase(tree, await readWithIncludes(local, reading, { optional: true }));
  const inCode = toNode(sources.config ?? {}, () => 'the config option');
  tree = mergeIgnoringCase(tree, await applyIncludes(inCode, root ?? '.', reading));

  const inModules =
    root === undefined ? [] : moduleFolders(join(root, 'modules')).map(({ directory }) => join(directory, 'configs'));
  const misspelt = nodeAt(tree, ['resource', 'frontController']);
  if (misspelt) warn(`${misspelt.where()}: "resource" reaches no plugin. Did you mean "resources"?`);
  return {
    tree: await withParts(tree, folder ? [folder, ...inModules] : [], reading),
    classes: documents.flatMap((document) => classesInAllSections(document, warn)),
  };
}
