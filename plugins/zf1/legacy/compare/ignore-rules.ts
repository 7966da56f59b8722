import { compile } from 'css-select';
import { ForecourtError } from '../../../../kernel/index.js';

/** The keys and indexes that lead to a JSON value. `undefined` stands for any. */
export type JsonPath = readonly (string | undefined)[];

/** What the user has named with `--ignore`. */
export interface IgnoreRules {
  readonly selectors: readonly string[];
  readonly jsonPaths: readonly JsonPath[];
}

export const byOption = 'named by --ignore';

const step = String.raw`\.([\w-]+|\*)|\[(\d+|\*)\]|\[("(?:[^"\\]|\\.)*")\]`;
const path = String.raw`\$(?:${step})*`;

function jsonPathsIn(text: string): JsonPath[] {
  if (!new RegExp(String.raw`^${path}(?:\s*,\s*${path})*$`).test(text)) throw new Error('it is no JSON path');
  return [...text.matchAll(new RegExp(path, 'g'))].map(([one]) =>
    [...one.matchAll(new RegExp(step, 'g'))].map(([, key, index, quoted]) => {
      if (quoted) return JSON.parse(quoted) as string;
      return (key ?? index) === '*' ? undefined : (key ?? index);
    }),
  );
}

function checkSelector(text: string): void {
  // css-select would take these as relative to a scope.
  if (/^$|^[>+~]|[>+~]$/.test(text)) throw new Error('it is incomplete');
  compile(text);
}

/** Sorts the values of `--ignore` into CSS selectors and JSON paths, and throws for one that is neither. */
export function ignoreRules(given: readonly string[]): IgnoreRules {
  const [selectors, jsonPaths]: [string[], JsonPath[]] = [[], []];
  for (const text of given.map((it) => it.trim())) {
    try {
      if (text.startsWith('$')) {
        jsonPaths.push(...jsonPathsIn(text));
      } else {
        checkSelector(text);
        selectors.push(text);
      }
    } catch (cause) {
      const message = `--ignore cannot use ${JSON.stringify(text)}: ${(cause as Error).message.trim()}. Give a CSS selector such as '#footer .clock', or a JSON path such as '$.items[*].id'.`;
      throw new ForecourtError('ARGUMENT_INVALID', message, { cause });
    }
  }
  return { selectors, jsonPaths };
}
