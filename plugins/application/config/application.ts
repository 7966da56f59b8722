import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { type Document, type ReadOptions, type Reporter, select } from './document.js';
import { extensions, formatOf, readDocument } from './read.js';
import { checkDepth, childOf, isBranch, mergeNodes, type Node, nodeAt, toPlain } from './tree.js';

/** The options for reading an application's config files at boot. */
export interface Reading extends ReadOptions, Reporter {
  /** The environment's name. */
  readonly section: string;
  /** Called for each config file that has a section for each environment. */
  onSections?(this: void, document: Document): void;
}

/**
 * Tracks `config` includes, to detect cycles and to read each file once. Without the cache, files that each include the
 * next file twice would double the work at every level.
 */
interface Includes {
  readonly parents: readonly string[];
  readonly cache: Map<string, Node>;
}

export const emptyNode = (where = 'the config'): Node => ({ value: new Map(), where: () => where });

/** Finds the config file in a folder that has one of these names, in any format. A second match is reported. */
export function findConfigFile(folder: string, names: readonly string[], { skip }: Reporter): string | undefined {
  const found = names
    .flatMap((name) => extensions.map((extension) => join(folder, `${name}.${extension}`)))
    .filter(existsSync);
  if (found.length > 1) {
    skip({
      error: new ForecourtError('FILE_DUPLICATE', `${found.join(' and ')} are the same config. Remove one.`),
      warning: `${found.slice(1).join(' and ')} was ignored, as ${found[0]} has the same name.`,
      // Either file could be the one that lists the plugins.
      mayGuard: !names.includes('routes') && !names.includes('navigation'),
      waiver: basename(found[1] as string),
    });
  }
  return found[0];
}

/**
 * Whether the file has a section for each environment. Only INI marks its sections, so in other formats the top-level
 * keys are compared with the usual environment names.
 */
function hasEnvironments({ file, sections }: Document, environment: string, strictly: boolean): boolean {
  if (strictly && formatOf(file) === 'ini') return sections.size > 0;
  const usual = [environment, 'production', 'staging', 'testing', 'development'];
  return (
    usual.some((name) => sections.has(name)) ||
    (strictly && [...sections.values()].some(({ parent }) => parent !== undefined))
  );
}

/** Reads a file's settings for the environment, merged over the files that its `config` key includes. */
export async function readWithIncludes(
  file: string,
  reading: Reading,
  { optional = false } = {},
  { parents, cache }: Includes = { parents: [], cache: new Map() },
): Promise<Node> {
  const document = await readDocument(file, reading, reading);
  const chain = [...parents, realpathSync(file)];
  checkDepth(chain.length, () => file);
  if (parents.includes(realpathSync(file))) {
    throw new ForecourtError('CONFIG_CYCLE', `Config files include one another: ${chain.join(' → ')}. Break the ring.`);
  }
  const hasSections = hasEnvironments(document, reading.section, true);
  if (hasSections) reading.onSections?.(document);
  if (hasSections && optional && !document.sections.has(reading.section)) {
    reading.warn(`${file} has no section "${reading.section}", and was ignored.`);
    return emptyNode();
  }
  if (hasSections && Object.keys(toPlain(document.outside?.() ?? emptyNode()) as object).length > 0)
    reading.warn(`${file} has keys before its first section. As in ZF1, they were ignored.`);
  const settings = select(document, hasSections ? reading.section : null);
  return applyIncludes(settings, dirname(file), reading, { parents: chain, cache });
}

async function readInclude(
  { value, where }: Node,
  folder: string,
  reading: Reading,
  includes: Includes,
): Promise<Node> {
  const file = resolve(folder, String(value));
  try {
    if (typeof value !== 'string')
      throw new ForecourtError('CONFIG_INVALID', `${where()}: "config" must be a path or a list of paths. Correct it.`);
    if (!existsSync(file)) {
      const constant = /^[A-Z][A-Z\d_]+(?=[/\\.])/.exec(value)?.[0];
      const remedy = constant
        ? `If ${constant} is a constant, give it in createApp's "constants".`
        : 'Correct the path.';
      throw new ForecourtError('CONFIG_INVALID', `${where()}: "config" names ${file}, which does not exist. ${remedy}`);
    }
    if (!includes.cache.has(file)) includes.cache.set(file, await readWithIncludes(file, reading, {}, includes));
  } catch (error) {
    if (!(error instanceof ForecourtError)) throw error;
    const warning = `A file that "config" includes was ignored. ${error.detail}`;
    reading.skip({ error, warning, mayGuard: true, waiver: basename(file) });
    includes.cache.set(file, emptyNode());
  }
  return includes.cache.get(file) as Node;
}

/** Merges a tree over the files that its `config` key includes. Their paths are relative to `folder`. */
export async function applyIncludes(
  own: Node,
  folder: string,
  reading: Reading,
  includes: Includes = { parents: [], cache: new Map() },
): Promise<Node> {
  const paths = childOf(own, 'config');
  let merged = emptyNode();
  for (const include of isBranch(paths?.value) ? paths.value.values() : paths ? [paths] : []) {
    // An empty value lets a section turn off an include that it inherits.
    if (include.value === '' || include.value === null) continue;
    merged = mergeIgnoringCase(merged, await readInclude(include, folder, reading, includes));
  }
  return mergeIgnoringCase(merged, own);
}

/**
 * Merges two trees, ignoring case in `resources`, in a resource's name and in its option names. Deeper keys, such as
 * route names, are case-sensitive.
 */
export function mergeIgnoringCase(base: Node | undefined, over: Node, levels = 3): Node {
  if (levels === 0 || !isBranch(over.value)) return mergeNodes(base, over);
  const merged = new Map(isBranch(base?.value) ? base.value : []);
  const spellings = new Map([...merged.keys()].map((key) => [key.toLowerCase(), key]));
  for (const [given, node] of over.value) {
    // Outside `resources`, the keys are the application's own.
    const ignoresCase = levels < 3 || given.toLowerCase() === 'resources';
    const key = (ignoresCase && spellings.get(given.toLowerCase())) || given;
    spellings.set(key.toLowerCase(), key);
    merged.set(key, mergeIgnoringCase(merged.get(key), node, ignoresCase ? levels - 1 : 0));
  }
  return { value: merged, where: over.where };
}

/** Reads a routes or navigation file. Returns the branch under the first of `keys` found, or else the whole file. */
export async function readPart(file: string, reading: Reading, keys: readonly string[]): Promise<Node> {
  const document = await readDocument(file, reading, reading);
  const whole = select(document, hasEnvironments(document, reading.section, false) ? reading.section : null);
  const findBranch = (node: Node): Node | undefined =>
    keys.map((key) => nodeAt(node, key.split('.'))).find((it) => isBranch(it?.value));
  // A file often has one section of any name around the usual key, as in `[routes]` with `routes.boats.route`.
  const [name, ...others] = formatOf(file) === 'ini' ? document.sections.keys() : [];
  const section = name === undefined || others.length > 0 ? undefined : childOf(whole, name);
  const holdsOnlyBranches = (node: Node | undefined): node is Node =>
    isBranch(node?.value) && [...node.value.values()].every(({ value }) => isBranch(value));
  const inSection = holdsOnlyBranches(section) ? findBranch(section) : undefined;
  return holdsOnlyBranches(inSection) ? inSection : (findBranch(whole) ?? whole);
}
