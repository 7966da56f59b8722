import { actionPath, shortPath } from '../../../kit/index.js';
import type { Guard } from './guards.js';
import type { Place } from './php-source.js';
import type { Action } from './survey.js';

export const where = ({ file, line }: Place): string => (line > 0 ? `${shortPath(file)}:${line}` : shortPath(file));

/** Joins the first few items, and counts the rest. */
export function abridged(items: readonly string[], shown = 5): string {
  return items.length > shown + 1
    ? `${items.slice(0, shown).join(', ')} and ${items.length - shown} more`
    : items.join(', ');
}

export const listActions = (actions: readonly Action[]): string => abridged(actions.map(actionPath));

export function titleOf({ id, kind }: Guard): string {
  if (kind === 'plugin') return `The plugin ${id}`;
  return kind === 'helper' ? `The action helper ${id}` : kind === 'controller' ? `${id}()` : id;
}
