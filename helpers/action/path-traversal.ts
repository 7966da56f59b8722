import { unescape } from 'node:querystring';
import type { Request } from '../../kernel/index.js';
import { isPlainObject } from '../arguments.js';

const segmentsOf = (path: string): string[] => path.split(/[/\\]/).filter((it) => it !== '' && it !== '.');

/** Windows drops the spaces at the end of a name. */
const isParent = (segment: string): boolean => /^\.\. *$/.test(segment);

/** Whether a path has a `..` segment, between slashes of either kind. */
export const hasParentSegment = (path: string): boolean => segmentsOf(path).some(isParent);

/** An action may decode a parameter again, and `new URL()` decodes dots and drops tabs and line breaks. */
const decode = (text: string): string => unescape(unescape(text)).replace(/[\t\n\r]/g, '');

function* textsIn(request: Request): Generator<string> {
  const pending = new Set<unknown>([request.path, request.params, request.query, request.body]);
  for (const value of pending) {
    if (typeof value === 'string') yield value;
    else if (Array.isArray(value) || isPlainObject(value)) for (const item of Object.values(value)) pending.add(item);
  }
}

/**
 * Whether a path seems to be built from a `..` that the visitor sent. `join(folder, text)` resolves `..` and leaves no
 * trace of it, so this looks for a value in the request that has one, followed by a name that is in the path.
 */
export function hasTraversalFromRequest(path: string, request: Request): boolean {
  const names = segmentsOf(decode(path).toLowerCase());
  for (const text of textsIn(request)) {
    const segments = segmentsOf(decode(text).toLowerCase());
    const last = segments.findLastIndex(isParent);
    if (last < 0) continue;
    // Only the start of the next name is compared, as the action may have cut or replaced the rest.
    const [stem = ''] = (segments[last + 1] ?? '').split(/(?<=.)[.?#]/);
    if (names.some((name) => name.trim().startsWith(stem.trim()))) return true;
  }
  return false;
}
