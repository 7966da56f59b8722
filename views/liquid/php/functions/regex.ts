import { createContext, Script } from 'node:vm';
import { ForecourtError } from '../../../../kernel/index.js';
import { fromBytes, hasStrayBytes, toBytes } from '../bytes.js';
import { type Call, type Functions, int, requireSupport, text } from '../parameters.js';
import { groupReference, type Pattern, patternOf } from '../pattern.js';
import { editEach, pairs } from './search.js';

/** PCRE gives up on a match that backtracks too much. JavaScript does not, so a match that could is given this long. */
const matchTimeout = 1000;
const harmlessSteps = 10_000_000;
let sandbox: { script: Script; scope: { work?: () => unknown } } | undefined;

function withTimeout<Result>(work: () => Result): Result {
  const { script, scope } = (sandbox ??= { script: new Script('work()'), scope: createContext({}) });
  scope.work = work;
  try {
    return script.runInContext(scope, { timeout: matchTimeout }) as Result;
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    const message = `A regular expression ran for more than ${matchTimeout} ms. Simplify it, or shorten its text`;
    throw new ForecourtError('TEMPLATE_LIMIT', message);
  } finally {
    scope.work = undefined;
  }
}

function matchesOf({ context }: Call, { regex, degree }: Pattern, source: string, limit: number): RegExpExecArray[] {
  const find = (): RegExpExecArray[] => {
    const found: RegExpExecArray[] = [];
    for (const match of limit === 0 ? [] : source.matchAll(regex)) if (found.push(match) === limit) break;
    return found;
  };
  // Each choice between alternatives may double the steps too.
  const steps = (source.length + 2) ** degree * 2 ** (regex.source.split('|').length - 1);
  if (steps < harmlessSteps) return find();
  context.renderLimit.check();
  return withTimeout(find);
}

const encode = ({ isUnicode }: Pattern, given: string): string => (isUnicode ? given : toBytes(given));
const decode = ({ isUnicode }: Pattern, given: string): string => (isUnicode ? given : fromBytes(given));
const isBroken = ({ isUnicode }: Pattern, subject: string): boolean => isUnicode && hasStrayBytes(subject);

function replace(call: Call, pattern: Pattern, replacement: string, subject: string, limit: number): string | null {
  if (isBroken(pattern, subject)) return null;
  const [source, template] = [encode(pattern, subject), encode(pattern, replacement)];
  let [result, done] = ['', 0];
  for (const match of matchesOf(call, pattern, source, limit)) {
    requireSupport(match[0] !== '' || !pattern.mayPreferEmpty, 'an empty match of this regular expression');
    result += source.slice(done, match.index);
    result += template.replace(groupReference, (_, character?: string, bare?: string, braced?: string) => {
      const group = Number(bare ?? braced);
      requireSupport(!pattern.unstableGroups.has(group), 'a reference to a group inside a repeated group');
      return character ?? match[group] ?? '';
    });
    done = match.index + match[0].length;
    call.context.memoryLimit.check(result.length);
  }
  return decode(pattern, result + source.slice(done));
}

export const regexFunctions: Functions = {
  preg_match(given, value) {
    const [subject, pattern] = [text(value), patternOf(text(given))];
    return !isBroken(pattern, subject) && matchesOf(this, pattern, encode(pattern, subject), 1).length;
  },
  preg_replace(patterns, replacements, subject, limit = -1) {
    const [all, most] = [pairs(patterns, replacements), int(limit)];
    return editEach(subject, (start) =>
      all.reduce<string | null>(
        (it, [pattern, replacement]) =>
          it === null ? it : replace(this, patternOf(fromBytes(pattern)), fromBytes(replacement), it, most),
        start,
      ),
    );
  },
  preg_split(given, value, limit = -1, flags = 0) {
    const [subject, pattern, most, dropsEmpty] = [text(value), patternOf(text(given)), int(limit) || -1, int(flags)];
    if (isBroken(pattern, subject)) return false;
    const source = encode(pattern, subject);
    const parts: string[] = [];
    let done = 0;
    for (const match of matchesOf(this, pattern, source, -1)) {
      if (most !== -1 && parts.length >= most - 1) break;
      requireSupport(match[0] !== '' || (!!dropsEmpty && !pattern.mayPreferEmpty), 'splitting at an empty match');
      if (!dropsEmpty || match.index > done) parts.push(source.slice(done, match.index));
      done = match.index + match[0].length;
    }
    if (!dropsEmpty || done < source.length) parts.push(source.slice(done));
    return parts.map((it) => decode(pattern, it));
  },
};
