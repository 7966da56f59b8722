import { ForecourtError, suggest } from '../../../kernel/index.js';
import { type Branch, checkDepth, checkExpansion, isBranch, keyCounter, mergeNodes, type Node } from './tree.js';

/** Options for reading a config file. */
export interface ReadOptions {
  /**
   * Values for constants in the file, such as `APPLICATION_PATH`. PHP's `E_ALL` and other error levels are built in.
   */
  constants?: Readonly<Record<string, string | number | boolean>>;
  /** The environment variables that `${NAME}` in the file reads. `process.env` by default. */
  env?: Readonly<Record<string, string | undefined>>;
  /** The separator that splits an INI key into nested keys. `.` by default. */
  nestSeparator?: string;
  /** Reads only a section's own settings, without those that it inherits. */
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

/** Receives a parser's warnings, and the parts that it cannot use, while an application boots. */
export interface Reporter {
  warn(this: void, message: string): void;
  /** Throws the part's error, or returns to let the parser continue without the part. */
  skip(this: void, part: Unusable): void;
}

/** A parser's input: a file's text, with its constants and environment variables. */
export interface Source {
  readonly file: string;
  readonly text: string;
  readonly nestSeparator: string;
  constant(this: void, name: string): string | undefined;
  variable(this: void, name: string): string;
  /** Counts one key, and throws if the file has too many. */
  count(this: void): void;
  /** Set only while an application boots. */
  readonly reporter?: Reporter;
}

export interface Section {
  readonly parent: string | undefined;
  readonly where: () => string;
  /** Returns the section's own settings, merged over the inherited settings. */
  read(inherited: Node | undefined): Node;
}

/** A parsed config file of any format. Sections are read on demand, so an error in an unused section is harmless. */
export interface Document {
  readonly file: string;
  readonly sections: ReadonlyMap<string, Section>;
  /** Returns the settings that come before the first section. */
  readonly outside?: () => Node;
  /** Whether several sections merge only at their top level. */
  readonly mergesShallowly?: boolean;
}

function resolveSection(document: Document, name: string, skipExtends: boolean, path: readonly string[] = []): Node {
  const section = document.sections.get(name) as Section;
  const { parent } = section;
  if (parent === undefined || skipExtends) return section.read(undefined);
  const chain = [...path, name];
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
  return section.read(resolveSection(document, parent, skipExtends, chain));
}

function readSection(document: Document, name: string, skipExtends: boolean): Node {
  if (!document.sections.has(name)) {
    throw new ForecourtError(
      'CONFIG_SECTION_MISSING',
      `${document.file} has no section "${name}". ${suggest(name, document.sections.keys())}`,
    );
  }
  const node = resolveSection(document, name, skipExtends);
  if (isBranch(node.value)) return node;
  const isEmpty = node.value === null || (typeof node.value === 'string' && node.value.trim() === '');
  return { value: new Map(isEmpty ? [] : [[name, node]]), where: node.where };
}

/** Returns the named sections merged, with earlier sections winning. With `null`, returns the whole file. */
export function select(document: Document, section: string | readonly string[] | null, skipExtends = false): Node {
  const where = (): string => document.file;
  if (section === null) {
    const count = keyCounter(document.file);
    const sections = [...document.sections.keys()].map((name): [string, Node] => {
      const node = resolveSection(document, name, skipExtends);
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
    .map((name) => readSection(document, name, skipExtends))
    .reduceRight(merge, { value: new Map(), where });
}
