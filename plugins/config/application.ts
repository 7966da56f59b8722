import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ForecourtError } from '../../kernel/index.js';
import { type Document, type ReadOptions, select } from './document.js';
import { extensions, formatOf, readDocument } from './read.js';
import { checkDepth, childOf, isBranch, mergeNodes, type Node, nodeAt, toPlain } from './tree.js';

export interface Reading extends ReadOptions {
  /** The environment's name. */
  readonly section: string;
  warn(this: void, message: string): void;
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
export function findConfigFile(folder: string, ...names: string[]): string | undefined {
  const found = names
    .flatMap((name) => extensions.map((extension) => join(folder, `${name}.${extension}`)))
    .filter(existsSync);
  if (found.length > 1)
    throw new ForecourtError('FILE_DUPLICATE', `${found.join(' and ')} are the same config. Remove one.`);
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
  const document = await readDocument(file, reading);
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

export async function applyIncludes(
  own: Node,
  folder: string,
  reading: Reading,
  trail: Trail = { above: [], read: new Map() },
): Promise<Node> {
  const includes = childOf(own, 'config');
  let merged = emptyNode();
  for (const { value, where } of !includes ? [] : isBranch(includes.value) ? includes.value.values() : [includes]) {
    // So that a section can switch off what it inherits.
    if (value === '' || value === null) continue;
    if (typeof value !== 'string')
      throw new ForecourtError('CONFIG_INVALID', `${where()}: "config" must be a path or a list of paths. Correct it.`);
    const file = resolve(folder, value);
    if (!existsSync(file))
      throw new ForecourtError(
        'CONFIG_INVALID',
        `${where()}: "config" names ${file}, which does not exist. Correct the path.`,
      );
    const included = trail.read.get(file) ?? (await readWithIncludes(file, reading, {}, trail));
    trail.read.set(file, included);
    merged = mergeIgnoringCase(merged, included);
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
  const document = await readDocument(file, reading);
  const whole = select(document, hasEnvironments(document, reading.section, false) ? reading.section : null);
  const found = keys.map((key) => nodeAt(whole, key.split('.')));
  return found.find((node) => isBranch(node?.value)) ?? whole;
}
