import { suggest } from '../../../kernel/index.js';
import type { ParsedConfig } from './config.js';
import { split } from './params.js';
import { parsePiece } from './path-pattern.js';

/** Returns warnings about likely mistakes in a route. ZF1 accepts them, so they must not stop the boot. */
export function routeWarnings(type: string, { route, reqs }: ParsedConfig): string[] {
  if (type === 'regex') {
    const needsSlash = /^\^?\\?\/(?![?*{])/.test(route);
    return needsSlash ? ['starts with a slash, but paths are matched without theirs. Remove it.'] : [];
  }
  if (type !== 'standard' && type !== 'hostname') return [];

  const texts = type === 'hostname' ? split(route.replace(/^\*/, ':subdomain'), '.') : split(route, '/');
  const variables = texts
    .map((text) => parsePiece(text, {}))
    .filter(({ isVariable }) => isVariable)
    .map(({ text }) => text);
  const odd = variables.filter((name) => /[^\p{L}\p{N}_-]/u.test(name));
  const unused = Object.keys(reqs).filter((name) => !variables.includes(name));
  return [
    ...odd.map(
      (name) =>
        `has a variable named "${name}", as a variable is a whole segment. Give it a default to make it optional, or use a regex route.`,
    ),
    ...unused.map((name) => `has a requirement for "${name}", which was ignored. ${suggest(name, variables)}`),
  ];
}
