import { ForecourtError } from './errors.js';
import type { Entry } from './plugin.js';

const rank = ({ stackIndex }: Entry): number => stackIndex ?? -0.5;
const label = ({ plugin, stackIndex }: Entry): string =>
  `"${plugin.name}" (${stackIndex === undefined ? 'no index' : `index ${stackIndex}`})`;

/** Sorts plugins into running order. Throws if a name or index is taken, or a `requires` or `after` is not met. */
export function sortPlugins(entries: readonly Entry[]): Entry[] {
  const ordered = entries.toSorted((a, b) => rank(a) - rank(b));
  const position = (name: string): number => ordered.findIndex(({ plugin }) => plugin.name === name);

  for (const [at, entry] of ordered.entries()) {
    const { name, requires, after } = entry.plugin;
    if (position(name) !== at) {
      throw new ForecourtError('PLUGIN_NAME_TAKEN', `"${name}" is registered twice. Give one of them another name.`);
    }
    const previous = ordered[at - 1];
    if (entry.stackIndex !== undefined && previous?.stackIndex === entry.stackIndex) {
      const message = `${label(entry)} wants the index that "${previous.plugin.name}" has. Give "${name}" another.`;
      throw new ForecourtError('PLUGIN_INDEX_TAKEN', message);
    }
    const missing = requires?.find((other) => position(other) < 0);
    if (missing !== undefined) {
      throw new ForecourtError('PLUGIN_MISSING', `"${name}" requires "${missing}". Register it, or remove "${name}".`);
    }
    const late = ordered.slice(at + 1).findLast(({ plugin }) => after?.includes(plugin.name));
    if (late) {
      const remedy = `Give "${name}" an index above ${late.stackIndex ?? '0, or register it later'}.`;
      throw new ForecourtError('PLUGIN_ORDER', `${label(entry)} needs ${label(late)} to run first. ${remedy}`);
    }
  }
  return ordered;
}
