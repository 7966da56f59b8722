import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sample, TemplateFacts } from './facts.js';

const has = (sample: Sample | undefined, [key, ...rest]: readonly string[]): boolean =>
  sample !== undefined && (key === undefined || (typeof sample === 'object' && has(sample[key], rest)));

/** Adds the globals that an INI file sets only for other environments, which a template may well use. */
export function withOtherGlobals(facts: TemplateFacts, root: string): TemplateFacts {
  const folder = join(root, 'application', 'configs');
  const files = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.ini')) : [];
  const globals = { ...facts.globals };
  for (const file of files) {
    for (const [, key = ''] of readFileSync(join(folder, file), 'utf8').matchAll(
      /^\s*resources\.view\.globals\.([\w.-]+)/gm,
    )) {
      const path = key.split('.');
      if (!has(globals, path)) globals[path[0] ?? ''] = 'unknown';
    }
  }
  return { ...facts, globals };
}
