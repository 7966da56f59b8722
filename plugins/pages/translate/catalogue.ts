import { ForecourtError } from '../../../kernel/index.js';

/** What a reader finds in one file. */
export interface Catalogue {
  /** Each id's text, or its plural forms in order. A message that is not translated has none. */
  readonly messages: Map<string, string[]>;
  /** The file's own plural rule, if it has one. */
  readonly pluralIndex?: (count: number) => number;
}

/** How to read the files. */
export interface ReadOptions {
  readonly delimiter?: string;
  readonly enclosure: string;
  /** The charset of a file that is not Unicode and names none. */
  readonly charset: string;
}

export function invalidFile(file: string, problem: string, line?: number): ForecourtError {
  return new ForecourtError('MESSAGES_INVALID', `${file}${line === undefined ? '' : `:${line}`} ${problem}`);
}

export const lineAt = (text: string, position: number): number => text.slice(0, position).split('\n').length;
