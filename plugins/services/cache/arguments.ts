import { inspect } from 'node:util';
import { expectOptions } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';
import { maxTtl } from './store.js';

const maxTags = 100;
const maxNameLength = 1000;

/** How long a cached value lives, and what clears it sooner. */
export interface CacheEntryOptions {
  /** The lifetime in seconds, up to a year. By default it is the cache's, which is an hour unless configured. */
  ttl?: number;
  /** Names that `clearTags` can clear the value by. */
  tags?: string | readonly string[];
}

/** Options that have been checked. */
export interface EntrySettings {
  readonly ttl?: number;
  readonly tags: readonly string[];
}

export function invalidArgument(what: string, value: unknown, remedy: string): ForecourtError {
  const found = inspect(value, { depth: 0, maxStringLength: 40, breakLength: Infinity });
  return new ForecourtError('ARGUMENT_INVALID', `${what} is ${found}. ${remedy}`);
}

export function checkName(kind: 'key' | 'tag', name: unknown): string {
  if (typeof name === 'string' && name !== '' && name.length <= maxNameLength) return name;
  throw invalidArgument(`A cache ${kind}`, name, `Give text of 1 to ${maxNameLength} characters.`);
}

export function checkTags(tags: unknown): string[] {
  const list = [...new Set([tags].flat(2))].map((tag) => checkName('tag', tag));
  if (list.length <= maxTags) return list;
  throw invalidArgument('The number of cache tags', list.length, `Give at most ${maxTags}.`);
}

/** `caller` begins the message about an unknown option. */
export function checkOptions(caller: string, options: CacheEntryOptions): EntrySettings {
  expectOptions(caller, options, ['ttl', 'tags']);
  const { ttl, tags = [] } = options;
  if (ttl !== undefined && !(typeof ttl === 'number' && ttl > 0 && ttl <= maxTtl))
    throw invalidArgument(`The ttl of ${caller}`, ttl, `Give a number of seconds above 0, up to ${maxTtl}.`);
  return { ttl, tags: checkTags(tags) };
}
