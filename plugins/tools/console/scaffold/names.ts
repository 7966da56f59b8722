import { ForecourtError } from '../../../../kernel/index.js';

/** One name in the spellings that files, code and URLs need. */
export interface Name {
  readonly dashed: string;
  readonly camel: string;
  readonly pascal: string;
}

/** Takes `car-wash`, `carWash` or `CarWash`, with or without a suffix such as `Controller`. */
export function toName(given: string, suffix = ''): Name {
  if (!/^[a-z][a-z\d]*(-[a-z\d]+)*$/i.test(given) || given.length > 100) {
    const message = `"${given}" cannot be a name. Start with a letter, and use letters, digits and hyphens, as in wish-list.`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
  const bare = given.replace(new RegExp(`(?<=[^-])${suffix}$`), '');
  // A digit has no capital, so it cannot start a word.
  const words = bare
    .replace(/-(?=\d)/g, '')
    .split(/-|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/)
    .map((it) => it.toLowerCase());
  const pascal = words.map((word) => word.replace(/^./, (first) => first.toUpperCase())).join('');
  return { dashed: words.join('-'), camel: pascal.replace(/^./, (first) => first.toLowerCase()), pascal };
}

export function assertNameIsFree({ camel }: Name, taken: readonly string[], owner: string): void {
  if (!taken.some((it) => it.replace(/[-_]/g, '').toLowerCase() === camel.toLowerCase())) return;
  throw new ForecourtError('ARGUMENT_INVALID', `"${camel}" is the name of ${owner}. Choose another.`);
}
