import { isPlainObject } from '../../../../helpers/index.js';
import { ForecourtError, suggest } from '../../../../kernel/index.js';
import { maskSecrets } from '../../../application/config/index.js';
import { readApplication } from '../../../index.js';
import type { Command } from '../command.js';
import type { Project } from '../project.js';

const isBranch = (value: unknown): value is Record<string, unknown> => isPlainObject(value) || Array.isArray(value);

/** What was given in code may be anything, and an instance may hold secrets under any name. */
function printable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(printable);
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, printable(item)]));
  if (value instanceof RegExp || typeof value === 'bigint') return String(value);
  return Object(value) === value && !(value instanceof Date) ? `[${(value as object).constructor.name}]` : value;
}

function* linesOf(value: unknown, path: readonly string[]): Generator<string> {
  const entries = isBranch(value) ? Object.entries(value) : [];
  if (entries.length === 0 && path.length > 0) yield `${path.join('.')} = ${JSON.stringify(value)}`;
  for (const [key, item] of entries) yield* linesOf(item, [...path, key]);
}

export const config: Command<Project> = {
  description: 'print the merged config, with its secrets masked',
  arguments: '[key]',
  reports: true,
  // No boot, so that the command can help to find out why the boot fails.
  async run({ args: [key] }, project) {
    const { env, config } = await readApplication(await project.options(), { warn: console.warn });
    const path = key?.split('.') ?? [];
    const data = path.reduce(
      (branch, name, at) => {
        const known = isBranch(branch) ? Object.keys(branch) : [];
        const found = known.find((it) => it === name) ?? known.find((it) => it.toLowerCase() === name.toLowerCase());
        if (found !== undefined) return (branch as Record<string, unknown>)[found];
        throw new ForecourtError(
          'ARGUMENT_INVALID',
          `${path.slice(0, at).join('.') || 'The config'} has no "${name}". ${suggest(name, known)}`,
        );
      },
      printable(maskSecrets(config)),
    );
    return { data, text: [`; ${env}`, ...linesOf(data, path)].join('\n') };
  },
};
