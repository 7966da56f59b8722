/** Part of a character class, in JavaScript's syntax. */
export interface CharacterSet {
  readonly members: string;
  readonly negated?: boolean;
  /** PCRE keeps it to one case even when it ignores case. JavaScript's `i` flag would not. */
  readonly cased?: boolean;
}

export const word = '\\p{L}\\p{N}_';
const horizontal = '\\t\\p{Zs}\\u180e';
export const vertical = '\\n-\\r\\x85\\u2028\\u2029';

/** `\d` and its kin, as PCRE reads them in Unicode mode. A capital negates. */
export const shorthands: Readonly<Record<string, string>> = {
  d: '\\p{Nd}',
  w: word,
  s: horizontal + vertical,
  h: horizontal,
  v: vertical,
};

export const posixSets: ReadonlyMap<string, CharacterSet> = new Map(
  Object.entries({
    alnum: { members: '\\p{L}\\p{N}' },
    alpha: { members: '\\p{L}' },
    ascii: { members: '\\0-\\x7f' },
    blank: { members: horizontal },
    cntrl: { members: '\\p{Cc}' },
    digit: { members: '\\p{Nd}' },
    graph: { members: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}' },
    lower: { members: '\\p{Ll}', cased: true },
    print: { members: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Zs}' },
    punct: { members: '\\p{P}$+<=>\\^`|~' },
    space: { members: horizontal + vertical },
    upper: { members: '\\p{Lu}', cased: true },
    word: { members: word },
    xdigit: { members: '0-9A-Fa-f' },
  }),
);

const ownProperties = new Map([
  ['L&', '\\p{LC}'],
  ['Xan', '\\p{L}\\p{N}'],
  ['Xwd', word],
  ['Xsp', horizontal + vertical],
  ['Xps', horizontal + vertical],
]);

function isValid(members: string): boolean {
  try {
    return new RegExp(`[${members}]`, 'u').unicode;
  } catch {
    return false;
  }
}

/** The set for `\p{name}`: a category, a script or a property. */
export function propertySet(name: string): CharacterSet | undefined {
  const spellings = [ownProperties.get(name), `\\p{${name}}`, `\\p{Script_Extensions=${name}}`];
  const members = spellings.find((spelling) => spelling !== undefined && isValid(spelling));
  return members === undefined ? undefined : { members, cased: /^(L[ult]$|Upper|Lower)/.test(name) };
}

export function character(code: number): string {
  const text = String.fromCodePoint(code);
  return /[a-zA-Z\d]/.test(text) ? text : `\\u{${code.toString(16)}}`;
}

const lastCasedCharacter = 0x1e943;

/** The other cases of the characters in a range, for patterns that cannot use the `i` flag. */
export function otherCases(from: number, to: number): string {
  let members = '';
  for (let code = from; code <= Math.min(to, lastCasedCharacter); code++) {
    const text = String.fromCodePoint(code);
    for (const [other = '', more] of [text.toLowerCase(), text.toUpperCase()]) {
      const otherCode = other.codePointAt(0) ?? code;
      if (more === undefined && (otherCode < from || otherCode > to)) members += character(otherCode);
    }
  }
  return members;
}

/** A class of these sets. JavaScript cannot negate one member of a class, so such members become alternatives. */
export function classOf(sets: readonly CharacterSet[], negated = false): string {
  const plain = sets
    .filter((set) => !set.negated)
    .map(({ members }) => members)
    .join('');
  const others = sets.filter((set) => set.negated).map(({ members }) => `[^${members}]`);
  if (others.length === 0) return `[${negated ? '^' : ''}${plain}]`;
  // A lookahead, so that a character in two of the sets gives no second way to match.
  return `(?:(?${negated ? '!' : '='}${[`[${plain}]`, ...others].join('|')})[^])`;
}
