// Translates the part of PCRE that JavaScript's regular expressions can match in the same way, and refuses the rest.
import { hasStrayBytes, toBytes } from './bytes.js';
import { Unsupported } from './unsupported.js';

export interface Pattern {
  readonly regex: RegExp;
  /** With the `u` modifier it matches characters, and otherwise bytes. */
  readonly isUnicode: boolean;
  /** Groups inside a repeated group. JavaScript forgets their text at each repetition, and PCRE does not. */
  readonly unstableGroups: ReadonlySet<number>;
  /** Whether it may prefer an empty match where a longer one exists. PCRE would go on to find that one too. */
  readonly mayPreferEmpty: boolean;
  /** Matching takes at most the subject's length to this power of steps. */
  readonly degree: number;
}

const posixClasses = new Map(
  Object.entries({
    alpha: 'A-Za-z',
    digit: '0-9',
    alnum: 'A-Za-z0-9',
    space: '\\t-\\r\\x20',
    blank: '\\t\\x20',
    xdigit: '0-9A-Fa-f',
    punct: '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e',
  }),
);
const byteClasses: Record<string, string> = { d: '0-9', w: 'A-Za-z0-9_', s: '\\t-\\r\\x20' };
const unicodeClasses: Record<string, string> = { d: '\\p{Nd}', w: '\\p{L}\\p{N}_', s: '\\p{Z}\\t-\\r\\x85\\u180e' };
const controls: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f', e: '\x1b', a: '\x07' };
const endOrLastNewline = '(?=\\n?$)';
const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

function refuse(what: string): never {
  throw new Unsupported(`${what} in a regular expression`);
}

class Translator {
  readonly unstableGroups = new Set<number>();
  mayPreferEmpty = false;
  degree = 1;
  #groups = 0;
  #rest: string;
  readonly #modifiers: string;

  constructor(body: string, modifiers: string) {
    this.#rest = body;
    this.#modifiers = modifiers;
  }

  translate(): string {
    const source = this.#alternatives();
    return this.#rest ? refuse('an unmatched ")"') : source;
  }

  #has(modifier: string): boolean {
    return this.#modifiers.includes(modifier);
  }

  #take(start: RegExp): RegExpExecArray | null {
    const match = start.exec(this.#rest);
    if (match) this.#rest = this.#rest.slice(match[0].length);
    return match;
  }

  #alternatives(): string {
    let source = '';
    while (this.#rest && !this.#rest.startsWith(')')) {
      if (this.#take(/^\|/)) [source, this.mayPreferEmpty] = [`${source}|`, true];
      else source += this.#assertion() ?? this.#repetition();
    }
    return source;
  }

  #assertion(): string | undefined {
    const [found] = this.#take(/^(?:[$^]|\\[AzZbB])/) ?? [];
    if (found === '^') return this.#has('m') ? '(?:^|(?<=\\n)(?!$))' : '^';
    if (found === '$') return this.#has('m') ? '(?=\\n|$)' : this.#has('D') ? '$' : endOrLastNewline;
    if (found === '\\b' || found === '\\B') return this.#has('u') ? refuse(`${found} with the u modifier`) : found;
    return found && { A: '^', z: '$', Z: endOrLastNewline }[found.charAt(1)];
  }

  #repetition(): string {
    const [groupsBefore, isGroup] = [this.#groups, this.#rest.startsWith('(')];
    const atom = isGroup ? this.#group() : this.#atom();
    const [, count, mode] = this.#take(/^([*+?]|\{\d{1,4}(?:,\d{0,4})?\})([?+]?)/) ?? [];
    if (!count) return atom;
    if (mode === '+') refuse('a possessive quantifier');
    const isLazy = (mode === '?') !== this.#has('U');
    this.mayPreferEmpty ||= isLazy;
    this.degree++;
    // JavaScript's `?` does not let a group match nothing.
    if (isGroup && count === '?') return isLazy ? `(?:|${atom})` : `(?:${atom}|)`;
    if (isGroup) {
      if (/\(\?<?[=!]|\\[bB]/.test(atom) || new RegExp(atom, 'u').test(''))
        refuse('a repeated group that may be empty');
      for (let at = groupsBefore + (atom.startsWith('(?') ? 1 : 2); at <= this.#groups; at++)
        this.unstableGroups.add(at);
      this.degree = Infinity;
    }
    return atom + count + (isLazy ? '?' : '');
  }

  #group(): string {
    const [opening = ''] = this.#take(/^\((?:\?[:=!]|\?<[=!](?=(?:\\\W|[^(){}*+?\\]|\\[dws])*\))|(?![?*]))/) ?? [];
    if (!opening) refuse(`"${this.#rest.slice(0, 3)}"`);
    if (opening === '(') this.#groups++;
    const inside = this.#alternatives();
    return this.#take(/^\)/) ? `${opening}${inside})` : refuse('an unmatched "("');
  }

  #atom(): string {
    if (this.#take(/^\./)) return this.#has('s') ? '[^]' : '[^\\n]';
    if (/^(?:[*+?]|\{[\d,]+\}|\[:\w+:\])/.test(this.#rest)) refuse(`a misplaced "${this.#rest.charAt(0)}"`);
    const [, negation] = this.#take(/^\[(\^?)/) ?? [];
    if (negation !== undefined) return `[${negation}${this.#members()}]`;
    const [, letter] = this.#take(/^\\([DWS])/) ?? [];
    if (letter) return `[^${this.#classes[letter.toLowerCase()]}]`;
    return `[${this.#namedClass() ?? this.#character()}]`;
  }

  get #classes(): Record<string, string> {
    return this.#has('u') ? unicodeClasses : byteClasses;
  }

  #members(): string {
    let members = '';
    do {
      const [, posix] = this.#take(/^\[:(\^?\w+):\]/) ?? [];
      const named = posix ? (!this.#has('u') && posixClasses.get(posix)) || refuse(`[:${posix}:]`) : this.#namedClass();
      members += named ?? this.#character();
      if (this.#take(/^-(?!\])/)) members += named ? refuse('a range that starts at a class') : `-${this.#character()}`;
    } while (!this.#take(/^\]/));
    return members;
  }

  #namedClass(): string | undefined {
    const property = this.#has('u') && !this.#has('i') && this.#take(/^\\p\{[LMNPSZ][a-z]?\}/);
    return property ? property[0] : this.#classes[this.#take(/^\\([dws])/)?.[1] ?? ''];
  }

  #character(): string {
    const [, hex, control, escaped, itself] =
      this.#take(/^(?:\\x([\da-fA-F]{2})|\\([nrtfea])|\\([^\dA-Za-z])|([^\\]))/u) ??
      refuse(this.#rest ? `"${this.#rest.slice(0, 2)}"` : 'an unmatched "["');
    const character = hex
      ? String.fromCharCode(parseInt(hex, 16))
      : (escaped ?? itself ?? controls[control ?? ''] ?? '');
    if (character > '\x7f' && this.#has('i') && !this.#has('u')) refuse('the i modifier with bytes beyond ASCII');
    return literal(character);
  }
}

function translate(text: string): Pattern {
  const opening = text.charAt(0);
  const closing = { '(': ')', '[': ']', '{': '}', '<': '>' }[opening] ?? opening;
  const end = text.lastIndexOf(closing);
  const [body, modifiers] = [text.slice(1, end), text.slice(end + 1)];
  const endsEarly = closing === opening && body.replace(/\\./gs, '').includes(closing);
  if (end < 1 || /[\dA-Za-z\s\\]|[^ -~]/.test(opening) || endsEarly) refuse('missing or repeated delimiters');
  const [unknown] = /[^imsuDSU]/.exec(modifiers) ?? [];
  if (unknown) refuse(`the ${unknown} modifier`);
  if (text.length > 2000 || hasStrayBytes(text)) refuse('more than 2,000 characters, or a broken one,');

  const isUnicode = modifiers.includes('u');
  const translator = new Translator(isUnicode ? body : toBytes(body), modifiers);
  try {
    const regex = new RegExp(translator.translate(), modifiers.includes('i') ? 'giu' : 'gu');
    const { unstableGroups, mayPreferEmpty, degree } = translator;
    return { regex, isUnicode, unstableGroups, mayPreferEmpty, degree };
  } catch (error) {
    throw error instanceof SyntaxError ? new Unsupported('a regular expression that is not valid') : error;
  }
}

const patterns = new Map<string, Pattern>();

/** Translates a pattern with its delimiters and modifiers. Throws `Unsupported` for one that would match otherwise. */
export function patternOf(text: string): Pattern {
  if (patterns.size > 500) patterns.clear();
  const pattern = patterns.get(text) ?? translate(text);
  patterns.set(text, pattern);
  return pattern;
}

/** `$1`, `${1}` or `\1` in a replacement, or a backslash that protects one. */
export const groupReference = /\\([\\$])|[\\$](\d\d?)|\$\{(\d\d?)\}/g;
