import { toPath } from '../../../views/index.js';
import { type ReadOptions, select } from './document.js';
import { merge } from './merge.js';
import { readDocument } from './read.js';
import { keyCounter, toPlain } from './tree.js';
import type { Config } from './types.js';

/**
 * Reads an INI, XML, YAML, JSON, TypeScript or JavaScript file as ZF1 would.
 * `section` is a name, or a list in which earlier ones win. Without it, the whole file is read.
 */
export async function readConfig(
  location: string | URL,
  { section = null, ...options }: ReadOptions & { section?: string | readonly string[] | null } = {},
): Promise<Record<string, unknown>> {
  const file = toPath(location);
  const tree = select(await readDocument(file, options), section, options.skipExtends);
  return { ...(toPlain(tree, keyCounter(file)) as object) };
}

/** Returns one config with another merged over it. Plain objects are merged deeply, and other values are replaced. */
export function mergeConfig(base: Config | undefined, over: Config): Config {
  return merge(base ?? {}, over) as Config;
}

export { maskSecrets } from './secrets.js';
export type { Config, ConfigSections, ServiceConfig } from './types.js';
export type { ReadOptions };
