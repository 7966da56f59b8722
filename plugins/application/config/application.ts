import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { type Document, type ReadOptions, type Reporter, select } from './document.js';
import { extensions, formatOf, readDocument } from './read.js';
import { checkDepth, childOf, isBranch, mergeNodes, type Node, nodeAt, toPlain } from './tree.js';

export interface Reading extends ReadOptions, Reporter {
  /** The environment's name. */
  readonly section: string;
  /** Hears of each config file that has a section for each environment. */
  onSections?(this: void, document: Document): void;
}

/** The way to an included file. Each is read once, or files that name the next one twice would double the work at every step. */
interface Trail {
  readonly above: readonly string[];
  readonly read: Map<string, Node>;
}

export const emptyNode = (where = 'the config'): Node => ({ value: new Map(), where: () => where });

/** The one file in a folder that has one of these names, in any format. */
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

/** INI marks its sections. In other formats they only look like any other key. */
function hasEnvironments({ file, sections }: Document, environment: string, strictly: boolean): boolean {
  if (strictly && formatOf(file) === 'ini') return sections.size > 0;
  const usual = [environment, 'production', 'staging', 'testing', 'development'];
  return (
    usual.some((name) => sections.has(name)) ||
    (strictly && [...sections.values()].some(({ parent }) => parent !== undefined))
  );
}

/** A file's settings for the environment, over those of the files that it names in `config`. */
export async function readWithIncludes(
  file: string,
  reading: Reading,
  { optional = false } = {},
  { above, read }: Trail = { above: [], read: new Map() },
): Promise<Node> {
  const document = await readDocument(file, reading, reading);
  const chain = [...above, realpathSync(file)];
  checkDepth(chain.length, () => file);
  if (above.includes(realpathSync(file))) {
    throw new ForecourtError('CONFIG_CYCLE', `Config files include one another: ${chain.join(' → ')}. Break the ring.`);
  }
  const sectioned = hasEnvironments(document, reading.section, true);
  if (sectioned) reading.onSections?.(document);
  if (sectioned && optional && !document.sections.has(reading.section)) {
    reading.warn(`${file} has no section "${reading.section}", and was ignored.`);
    return emptyNode();
  }
  const outside = sectioned && toPlain(document.outside?.() ?? emptyNode());
  if (outside && Object.keys(outside).length > 0)
    reading.warn(`${file} has keys before its first section. As in ZF1, they were ignored.`);
  return applyIncludes(select(document, sectioned ? reading.section : null), dirname(file), reading, {
    above: chain,
    read,
  });
}

async function readIncluded({ value, where }: Node, folder: string, reading: Reading, trail: Trail): Promise<Node> {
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
    if (!trail.read.has(file)) trail.read.set(file, await readWithIncludes(file, reading, {}, trail));
  } catch (error) {
    if (!(error instanceof ForecourtError)) throw error;
    const warning = `A file that "config" includes was ignored. ${error.detail}`;
    reading.skip({ error, warning, mayGuard: true, waiver: basename(file) });
    trail.read.set(file, emptyNode());
  }
  return trail.read.get(file) as Node;
}

export async function applyIncludes(
  own: Node,
  folder: string,
  reading: Reading,
  trail: Trail = { above: [], read: new Map() },
): Promise<Node> {
  const includes = childOf(own, 'config');
  let merged = emptyNode();
  for (const include of !includes ? [] : isBranch(includes.value) ? includes.value.values() : [includes]) {
    // So that a section can switch off what it inherits.
    if (include.value === '' || include.value === null) continue;
    merged = mergeIgnoringCase(merged, await readIncluded(include, folder, reading, trail));
  }
  return mergeIgnoringCase(merged, own);
}

/** `resources`, a resource's name and its options' names ignore case. Deeper keys, such as routes' names, do not. */
export function mergeIgnoringCase(base: Node | undefined, over: Node, levels = 3): Node {
  if (levels === 0 || !isBranch(over.value)) return mergeNodes(base, over);
  const merged = new Map(isBranch(base?.value) ? base.value : []);
  const spellings = new Map([...merged.keys()].map((key) => [key.toLowerCase(), key]));
  for (const [given, node] of over.value) {
    // Outside `resources`, the keys are the application's own.
    const folds = levels < 3 || given.toLowerCase() === 'resources';
    const key = (folds && spellings.get(given.toLowerCase())) || given;
    spellings.set(key.toLowerCase(), key);
    merged.set(key, mergeIgnoringCase(merged.get(key), node, folds ? levels - 1 : 0));
  }
  return { value: merged, where: over.where };
}

/** A file of routes or pages: what stands under the first of these dotted keys that it has, or else all of it. */
export async function readPart(file: string, reading: Reading, keys: readonly string[]): Promise<Node> {
  const document = await readDocument(file, reading, reading);
  const whole = select(document, hasEnvironments(document, reading.section, false) ? reading.section : null);
  const partOf = (node: Node): Node | undefined =>
    keys.map((key) => nodeAt(node, key.split('.'))).find((it) => isBranch(it?.value));
  // A file often has one section of any name around the usual key, as in `[routes]` with `routes.boats.route`.
  const [name, ...others] = formatOf(file) === 'ini' ? document.sections.keys() : [];
  const section = name === undefined || others.length > 0 ? undefined : childOf(whole, name);
  const holdsOnlyBranches = (node: Node | undefined): node is Node =>
    isBranch(node?.value) && [...node.value.values()].every(({ value }) => isBranch(value));
  const inSection = holdsOnlyBranches(section) ? partOf(section) : undefined;
  return holdsOnlyBranches(inSection) ? inSection : (partOf(whole) ?? whole);
}
