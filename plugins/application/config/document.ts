import { ForecourtError, suggest } from '../../../kernel/index.js';
import { type Branch, checkDepth, checkExpansion, isBranch, keyCounter, mergeNodes, type Node } from './tree.js';

export interface ReadOptions {
  /** What names such as `APPLICATION_PATH` stand for. PHP's `E_ALL` and its kin are known already. */
  constants?: Readonly<Record<string, string | number | boolean>>;
  /** For `${NAME}`. The process's by default. */
  env?: Readonly<Record<string, string | undefined>>;
  /** What splits an INI key. `.` by default. */
  nestSeparator?: string;
  /** Leaves out what sections inherit. */
  skipExtends?: boolean;
}

/** A part of the config that ZF1 accepts and Forecourt cannot use. */
export interface Unusable {
  /** Stops the boot when the part cannot be skipped. */
  readonly error: ForecourtError;
  /** Logged when the part is skipped. It names the key or the line. */
  readonly warning: string;
  /** The part may be an access check, so it is skipped only while Forecourt has no action to guard. */
  readonly mayGuard?: boolean;
  /** The entry in `frontController.waive` by which the application does without the part. */
  readonly waiver?: string;
}

/** How a reader tells a booting application what it passed over. */
export interface Reporter {
  warn(this: void, message: string): void;
  /** Throws the part's error, or returns to let the reader go on without the part. */
  skip(this: void, part: Unusable): void;
}

/** A file's text, and what its readers may look up. */
export interface Source {
  readonly file: string;
  readonly text: string;
  readonly nestSeparator: string;
  constant(this: void, name: string): string | undefined;
  variable(this: void, name: string): string;
  count(this: void): void;
  /** Absent outside a boot. */
  readonly reporter?: Reporter;
}

export interface Section {
  readonly parent: string | undefined;
  readonly where: () => string;
  /** Its own content, over what it inherits. */
  read(inherited: Node | undefined): Node;
}

/** A config file, whatever its format. Sections are read only when they are wanted, so a fault in another does no harm. */
export interface Document {
  readonly file: string;
  readonly sections: ReadonlyMap<string, Section>;
  /** What stands outside all sections. */
  readonly outside?: () => Node;
  /** Whether several sections merge only at their top level. */
  readonly mergesShallowly?: boolean;
}

function resolve(document: Document, name: string, skipExtends: boolean, heirs: readonly string[] = []): Node {
  const section = document.sections.get(name) as Section;
  const { parent } = section;
  if (parent === undefined || skipExtends) return section.read(undefined);
  const chain = [...heirs, name];
  checkDepth(chain.length, section.where);
  if (chain.includes(parent)) {
    throw new ForecourtError(
      'CONFIG_CYCLE',
      `${section.where()}: sections extend one another: ${[...chain, parent].join(' → ')}. Break the ring.`,
    );
  }
  if (!document.sections.has(parent)) {
    throw new ForecourtError(
      'CONFIG_PARENT_MISSING',
      `${section.where()}: "${name}" extends "${parent}", which is no section. ${suggest(parent, document.sections.keys())}`,
    );
  }
  return section.read(resolve(document, parent, skipExtends, chain));
}

function sectionOf(document: Document, name: string, skipExtends: boolean): Node {
  if (!document.sections.has(name)) {
    throw new ForecourtError(
      'CONFIG_SECTION_MISSING',
      `${document.file} has no section "${name}". ${suggest(name, document.sections.keys())}`,
    );
  }
  const node = resolve(document, name, skipExtends);
  if (isBranch(node.value)) return node;
  const isEmpty = node.value === null || (typeof node.value === 'string' && node.value.trim() === '');
  return { value: new Map(isEmpty ? [] : [[name, node]]), where: node.where };
}

/** The named sections, where earlier ones win, or with `null` the whole file. */
export function select(document: Document, section: string | readonly string[] | null, skipExtends = false): Node {
  const where = (): string => document.file;
  if (section === null) {
    const count = keyCounter(document.file);
    const sections = [...document.sections.keys()].map((name): [string, Node] => {
      const node = resolve(document, name, skipExtends);
      checkExpansion(node, count);
      return [name, node];
    });
    return { value: new Map([...((document.outside?.().value as Branch | undefined) ?? []), ...sections]), where };
  }
  const merge = (later: Node, earlier: Node): Node =>
    document.mergesShallowly
      ? { value: new Map([...(later.value as Branch), ...(earlier.value as Branch)]), where }
      : mergeNodes(later, earlier);
  return [section]
    .flat()
    .map((name) => sectionOf(document, name, skipExtends))
    .reduceRight(merge, { value: new Map(), where });
}
