// The arguments for which a filter cannot give PHP's result. A converter asks with the literal ones, and a filter with all.
import { groupReference, patternOf } from './pattern.js';
import { parseTimeText } from './time-text.js';
import { Unsupported } from './unsupported.js';

type Check = (args: readonly unknown[]) => string | undefined;

/** A conversion in a format of `sprintf`: its position, flags, width, precision and letter. */
export const conversion = /%(?:(\d+)\$)?((?:[-+ 0]|'.)*)(\d*)(?:\.(\d*))?l?(.?)/gs;

function reasonOf(attempt: () => unknown): string | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof Unsupported) return error.reason;
    throw error;
  }
}

const either =
  (...checks: Check[]): Check =>
  (args) =>
    checks.map((check) => check(args)).find(Boolean);

const flagsAt =
  (at: number, allowed: number): Check =>
  (args) =>
    Number(args[at] ?? 0) & ~allowed ? `the flags ${Number(args[at])}` : undefined;

const utf8At =
  (at: number): Check =>
  (args) => {
    const name = args[at];
    return typeof name === 'string' && !/^utf-?8$/i.test(name) ? `the encoding "${name}"` : undefined;
  };

const regex: Check = ([pattern]) => (typeof pattern === 'string' ? reasonOf(() => patternOf(pattern)) : undefined);

const replacement: Check = ([pattern, given]) => {
  if (typeof pattern !== 'string' || typeof given !== 'string' || regex([pattern])) return undefined;
  const groups = [...given.matchAll(groupReference)].map(([, , bare, braced]) => Number(bare ?? braced));
  const isUnstable = groups.some((group) => patternOf(pattern).unstableGroups.has(group));
  return isUnstable ? 'a reference to a group inside a repeated group' : undefined;
};

const dateFormat: Check = ([format]) => {
  const [letter] = typeof format === 'string' ? (/[BITXx]/.exec(format.replace(/\\./gs, '')) ?? []) : [];
  return letter && `the date letter "${letter}"`;
};

const printFormat: Check = ([format]) => {
  const found = typeof format === 'string' ? [...format.matchAll(conversion)] : [];
  const odd = found.find(
    ([whole, , , , , letter = '']) => /[gGhH*]/.test(letter) || (letter === '%' && whole !== '%%'),
  );
  return odd && `the conversion "${odd[0]}"`;
};

const returning: Check = ([, given]) => (given === undefined || given ? undefined : 'printing in place of returning');

export const checks: Readonly<Record<string, Check>> = {
  htmlspecialchars: either(flagsAt(1, 0b111011), utf8At(2)),
  htmlentities: either(flagsAt(1, 0b1011), utf8At(2)),
  htmlspecialchars_decode: flagsAt(1, 0b1011),
  mb_strlen: utf8At(1),
  mb_strtolower: utf8At(1),
  mb_strtoupper: utf8At(1),
  mb_substr: utf8At(3),
  mb_strpos: utf8At(3),
  json_encode: flagsAt(1, 0b111011111),
  preg_match: regex,
  preg_replace: either(regex, replacement),
  preg_split: either(regex, flagsAt(3, 1)),
  date: dateFormat,
  gmdate: dateFormat,
  strtotime: ([text]) => (typeof text === 'string' ? reasonOf(() => parseTimeText(text)) : undefined),
  sprintf: printFormat,
  vsprintf: printFormat,
  var_export: returning,
  print_r: returning,
  filter_var: ([, filter]) =>
    filter === undefined || filter === 258 ? undefined : 'a filter other than FILTER_VALIDATE_BOOL',
};
