import { fileURLToPath } from 'node:url';
import { type ReadOptions, select } from './document.js';
import { readDocument } from './read.js';
import { keyCounter, toPlain } from './tree.js';

/** An application's config. Keys besides these are its own. */
export interface Config {
  /** Each plugin's options, under its name. There, `enabled: false` removes it, `stackIndex` moves it, and `package` brings it. */
  readonly resources?: Readonly<Record<string, object | boolean | string | undefined>>;
  /** A file or package to register in the container, under each name. */
  readonly services?: Readonly<Record<string, string | ServiceConfig>>;
  /** Further files, which this one wins over. */
  readonly config?: string | readonly string[];
  readonly [own: string]: unknown;
}

export interface ServiceConfig {
  readonly module: string;
  /** The default export by default. */
  readonly export?: string;
  /** `singleton` by default. */
  readonly lifetime?: 'singleton' | 'scoped' | 'transient';
}

/** The type of a config file with a section for each environment. */
export type ConfigSections = Readonly<Record<string, Config & { readonly _extends?: string }>>;

/**
 * Reads an INI, XML, YAML, JSON, TypeScript or JavaScript file as ZF1 would.
 * `section` is a name, or a list in which earlier ones win. Without it, the whole file is read.
 */
export async function readConfig(
  location: string | URL,
  { section = null, ...options }: ReadOptions & { section?: string | readonly string[] | null } = {},
): Promise<Record<string, unknown>> {
  const file = location instanceof URL ? fileURLToPath(location) : location;
  const tree = select(await readDocument(file, options), section, options.skipExtends);
  return { ...(toPlain(tree, keyCounter(file)) as object) };
}

export { maskSecrets } from './secrets.js';
export type { ReadOptions };
