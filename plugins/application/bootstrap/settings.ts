import { basename, dirname, join, resolve } from 'node:path';
import { ForecourtError, type Plugin } from '../../../kernel/index.js';
import { toPath } from '../../../views/index.js';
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
import { option } from '../../kit/index.js';
import { classesIn } from './classes.js';
import { moduleFolders } from './module-folders.js';
import { ErrorPolicy } from './error-policy.js';

export interface ConfigSources {
  /** The config file. By default `configs/application.*` in `root`, if there is one. */
  configFile?: string | URL;
  /** Config that is merged over the file's. */
  config?: Config;
  /** Constants for config files, besides `APPLICATION_PATH` and `APPLICATION_ENV`. */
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
async function withParts(
  tree: Node,
  folders: readonly string[],
  reading: Reading,
  errorPolicy: ErrorPolicy,
): Promise<Node> {
  for (const { name, option, keys } of parts) {
    const path = ['resources', ...option];
    const given = nodeAt(tree, path);
    const files =
      typeof given?.value === 'string' && given.value
        ? [resolve(folders[0] ?? '', given.value)]
        : folders.flatMap((folder) => findConfigFile(folder, [name], reading) ?? []);
    if (files.length === 0) continue;
    let merged = emptyNode();
    for (const file of files) {
      const part = await readPart(file, reading, keys).catch((error) => errorPolicy.skipKey(`A ${name} file`, error));
      if (part) merged = mergeNodes(merged, part);
    }
    if (isBranch(given?.value)) merged = mergeNodes(merged, given);
    // Emptied first, as merging alone would keep the config's entries in front.
    tree = mergeIgnoringCase(mergeIgnoringCase(tree, under(path, { ...merged, value: '' })), under(path, merged));
  }
  return tree;
}

/** What one section of a config file sets itself, without what it inherits. */
export interface OwnSection {
  readonly name: string;
  readonly tree: Node;
  readonly isLast: boolean;
}

function ownSections(document: Document, warn: Reading['warn']): OwnSection[] {
  return [...document.sections.keys()].flatMap((name, at, all) => {
    try {
      return { name, tree: mergeIgnoringCase(undefined, select(document, name, true)), isLast: at === all.length - 1 };
    } catch (error) {
      if (!(error instanceof ForecourtError)) throw error;
      warn(`The section "${name}" cannot be read, so a plugin file meant only for it runs here too. ${error.detail}`);
      return [];
    }
  });
}

function hasPhpSite(tree: Node, inCode: readonly Plugin[] = []): boolean {
  const [url, enabled] = ['url', 'enabled'].map((option) => nodeAt(tree, ['resources', 'legacy', option]));
  const isOff = enabled !== undefined && option.flag.safeParse(enabled.value).data === false;
  return !isOff && (Boolean(url?.value) || inCode.some((plugin: Plugin | undefined) => plugin?.name === 'legacy'));
}

export interface Settings {
  readonly tree: Node;
  /** The PHP classes that the config names for any environment. */
  readonly classes: readonly string[];
  readonly sections: readonly OwnSection[];
}

/** From weakest to strongest: included files, the config file, the local override, and the `config` option. */
export async function loadSettings(
  root: string | undefined,
  env: string,
  sources: ConfigSources & { plugins?: readonly Plugin[] },
  warn: (message: string) => void,
  errorPolicy: ErrorPolicy = new ErrorPolicy(),
): Promise<Settings> {
  const constants = {
    APPLICATION_ENV: env,
    ...(root !== undefined && { APPLICATION_PATH: root }),
    ...sources.constants,
  };
  const documents: Document[] = [];
  const reading: Reading = {
    section: env,
    constants,
    warn,
    onSections: (document) => documents.push(document),
    skip: (part) => errorPolicy.skip(part),
  };
  const given = sources.configFile && toPath(sources.configFile);
  const folder = given === undefined ? root && join(root, 'configs') : dirname(resolve(given));
  const file = given ?? (folder && findConfigFile(folder, ['application'], reading));
  const local = folder && findConfigFile(folder, ['application.local', 'local'], reading);
  const misplaced = !file && root && findConfigFile(join(root, 'config'), ['application'], reading);
  if (misplaced) warn(`${misplaced} was not read. Rename its folder to "configs", or name it in configFile.`);

  let tree = file ? await readWithIncludes(resolve(file), reading) : emptyNode();
  if (local) {
    const override = await readWithIncludes(local, reading, { optional: true }).catch((error) =>
      errorPolicy.skipKey('The local config file', error, { mayGuard: true, waiver: basename(local) }),
    );
    if (override) tree = mergeIgnoringCase(tree, override);
  }
  const inCode = toNode(sources.config ?? {}, () => 'the config option');
  tree = mergeIgnoringCase(tree, await applyIncludes(inCode, root ?? '.', reading));
  errorPolicy.decide(hasPhpSite(tree, sources.plugins));

  const inModules =
    root === undefined ? [] : moduleFolders(join(root, 'modules')).map(({ directory }) => join(directory, 'configs'));
  const whole = await withParts(tree, folder ? [folder, ...inModules] : [], reading, errorPolicy);
  const sections = documents.flatMap((document) => ownSections(document, warn));
  return { tree: whole, sections, classes: sections.flatMap((section) => classesIn(section.tree)) };
}
