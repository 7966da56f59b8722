import {
  type CharacterSet,
  character,
  classOf,
  otherCases,
  posixSets,
  propertySet,
  shorthands,
  vertical,
  word,
} from './pcre-sets.js';

export interface Translated {
  /** Unanchored. PCRE's groups are named `g1`, `g2`…, as the translation adds groups of its own. */
  readonly source: string;
  readonly flags: string;
  readonly groups: number;
  /** Text that every match starts with, ignoring case. */
  readonly prefix: string;
}

/** Why a pattern cannot be used: it is malformed, or JavaScript has no way to say it. */
export class PatternError extends Error {}

interface Atom {
  source: string;
  /** Its text if it is one plain character, and empty if it takes up none. */
  literal?: string;
}

const controls: Readonly<Record<string, number>> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };
const [before, after] = [`(?<=[${word}])`, `(?=[${word}])`];
const [notBefore, notAfter] = [`(?<![${word}])`, `(?![${word}])`];
const specials: Readonly<Record<string, Atom>> = {
  A: { source: '^', literal: '' },
  G: { source: '^', literal: '' },
  z: { source: '$' },
  Z: { source: '(?=\\n?$)' },
  b: { source: `(?:${before}${notAfter}|${notBefore}${after})` },
  B: { source: `(?:${before}${after}|${notBefore}${notAfter})` },
  N: { source: '[^\\n]' },
  R: { source: `(?:\\r\\n|(?!\\r\\n)[${vertical}])` },
};

const unsupported: readonly [RegExp, string][] = [
  [/\(\?(R|[+-]?\d+|&|P>)|\\g[<']/y, 'recursion'],
  [/\(\?\(/y, 'a conditional group'],
  [/\(\?\|/y, 'a branch reset'],
  [/\(\*|\(\?C/y, 'a verb or callout'],
  [/\\[KXC]/y, '\\K, \\X or \\C'],
];

/** One reading of a pattern. With `spellCases` it writes out both cases where case is ignored, and needs no flag. */
class Reader {
  groups = 0;
  prefix = '';
  /** Some part must keep its case, which the `i` flag cannot do. */
  keepsCase = false;
  readonly #pattern: string;
  readonly #spellCases: boolean;
  readonly #names = new Map<string, number>();
  #at = 0;
  #modes = new Set('i');
  #atomics = 0;
  #lookbehinds = 0;

  constructor(pattern: string, spellCases: boolean) {
    this.#pattern = pattern;
    this.#spellCases = spellCases;
  }

  read(): string {
    const branches = this.#branches();
    if (this.#at < this.#pattern.length) throw new PatternError('it has a ")" that closes nothing');
    const [only = []] = branches.length === 1 ? branches : [];
    const end = only.findIndex(({ literal }) => literal === undefined);
    this.prefix = only
      .slice(0, end < 0 ? undefined : end)
      .map(({ literal }) => literal)
      .join('');
    return join(branches);
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const found = token.exec(this.#pattern);
    if (found) this.#at = token.lastIndex;
    return found;
  }

  #skipIgnored(): void {
    while (this.#take(/\(\?#[^)]*\)|\\E/y) || (this.#modes.has('x') && this.#take(/\s+|#.*/y)));
  }

  #branches(): Atom[][] {
    const branches: Atom[][] = [];
    do {
      const atoms: Atom[] = [];
      for (this.#skipIgnored(); !/^[|)]?$/.test(this.#pattern.charAt(this.#at)); this.#skipIgnored()) {
        const quoted = this.#take(/\\Q(.*?)(?:\\E|$)/sy)?.[1];
        const read = quoted === undefined ? [this.#atom()] : [...quoted].map((text) => this.#literal(codeOf(text)));
        atoms.push(...read.slice(0, -1), ...read.slice(-1).map((last) => this.#quantified(last)));
      }
      branches.push(atoms);
    } while (this.#take(/\|/y));
    return branches;
  }

  #quantified(atom: Atom): Atom {
    this.#skipIgnored();
    const [, count, manner] = this.#take(/([*+?]|\{\d+(?:,\d*)?\})([+?]?)/y) ?? [];
    if (count === undefined) return atom;
    if (manner === '+') return { source: this.#atomic(`(?:${atom.source})${count}`) };
    return { source: `(?:${atom.source})${count}${(manner === '?') !== this.#modes.has('U') ? '?' : ''}` };
  }

  /** A lookahead gives nothing back once it has matched. In a lookbehind the length is fixed anyway. */
  #atomic(source: string): string {
    const name = `a${++this.#atomics}`;
    return this.#lookbehinds > 0 ? `(?:${source})` : `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  #atom(): Atom {
    const [, feature] = unsupported.find(([token]) => this.#take(token)) ?? [];
    if (feature) throw new PatternError(`JavaScript cannot express ${feature}`);
    if (this.#take(/[*+?]/y)) throw new PatternError('it has a quantifier with nothing to repeat');
    if (this.#take(/\./y)) return { source: this.#modes.has('s') ? '[^]' : '[^\\n]' };
    if (this.#take(/\^/y)) return { source: this.#modes.has('m') ? '(?<=^|\\n)' : '^', literal: '' };
    // PCRE's `$` would also let a final newline through.
    if (this.#take(/\$/y)) return { source: this.#modes.has('m') ? '(?=$|\\n)' : '$' };
    if (this.#take(/\[/y)) return { source: this.#class() };
    const special = specials[this.#take(/\\([AGzZbBNR])/y)?.[1] ?? ''] ?? this.#backreference();
    if (special) return special;
    if (this.#take(/\(/y)) return this.#group();
    const member = this.#member();
    return typeof member === 'number' ? this.#literal(member) : { source: classOf([member]) };
  }

  #backreference(): Atom | undefined {
    const found = this.#take(/\\([1-9]\d?)(?!\d)|\\g(-?\d+)|\\[gk][{<'](-?\w+)[}>']|\(\?P=(\w+)\)/y);
    const name = found?.slice(1).find(Boolean);
    if (name === undefined) return undefined;
    const group = this.#names.get(name) ?? (Number(name) < 0 ? this.groups + 1 + Number(name) : Number(name));
    if (!(group >= 1 && group <= this.groups))
      throw new PatternError(`it refers to "${name}", which is no earlier group`);
    if (!this.#modes.has('i')) this.keepsCase = true;
    else if (this.#spellCases)
      throw new PatternError('JavaScript cannot ignore case in a backreference but not elsewhere');
    return { source: `\\k<g${group}>` };
  }

  #group(): Atom {
    const outer = this.#modes;
    const [, on = '', off = '', ending] = this.#take(/\?([imsxUJ]*)(?:-([imsxUJ]*))?([:)])/y) ?? [];
    this.#modes = new Set([...outer, ...on].filter((mode) => !off.includes(mode)));
    if (ending === ')') return { source: '', literal: '' };

    const kind = ending ? '?:' : (this.#take(/\?(?:>|<?[=!])/y)?.[0] ?? this.#capture());
    const looksBehind = Number(/^\?<[=!]/.test(kind));
    this.#lookbehinds += looksBehind;
    const inner = join(this.#branches());
    this.#lookbehinds -= looksBehind;
    if (!this.#take(/\)/y)) throw new PatternError('it has a "(" that is never closed');
    this.#modes = outer;
    return { source: kind === '?>' ? this.#atomic(inner) : `(${kind}${inner})` };
  }

  #capture(): string {
    const name = this.#take(/\?(?:P?<|')(\w+)[>']/y)?.[1];
    if (name === undefined && this.#take(/\?/y)) throw new PatternError('it has an unknown kind of group');
    this.groups++;
    if (name !== undefined) this.#names.set(name, this.groups);
    return `?<g${this.groups}>`;
  }

  #class(): string {
    const negated = this.#take(/\^/y) !== null;
    const sets: CharacterSet[] = [];
    // A "]" that comes first is a member.
    while (sets.length === 0 || !this.#take(/\]/y)) {
      if (this.#at >= this.#pattern.length) throw new PatternError('it has a "[" that is never closed');
      const quoted = this.#take(/\\Q(.*?)\\E/sy)?.[1];
      if (quoted === undefined) sets.push(...this.#classItem());
      else sets.push(...[...quoted].map((text) => this.#range(codeOf(text))));
    }
    return classOf(sets, negated);
  }

  #classItem(): CharacterSet[] {
    const from = this.#posixSet() ?? this.#member();
    if (typeof from !== 'number') return [from];
    if (!this.#take(/-(?=[^\]])/y)) return [this.#range(from)];
    const to = this.#posixSet() ?? this.#member();
    if (typeof to !== 'number') return [this.#range(from), this.#range(codeOf('-')), to];
    if (to < from) throw new PatternError('it has a range that runs backwards');
    return [this.#range(from, to)];
  }

  #posixSet(): CharacterSet | undefined {
    const [, negation, name] = this.#take(/\[:(\^?)(\w+):\]/y) ?? [];
    return name === undefined ? undefined : this.#named(posixSets.get(name), negation === '^', `[:${name}:]`);
  }

  #named(set: CharacterSet | undefined, negated: boolean, spelling: string): CharacterSet {
    if (!set) throw new PatternError(`it has the unknown class ${spelling}`);
    this.keepsCase ||= set.cased === true;
    return { ...set, negated };
  }

  /** A character or a set, as it can stand both inside and outside a class. */
  #member(): number | CharacterSet {
    const [, shorthand] = this.#take(/\\([dwshv])/iy) ?? [];
    if (shorthand) return { members: shorthands[shorthand.toLowerCase()] ?? '', negated: shorthand < 'a' };
    const [property, letter, negation, long, short] = this.#take(/\\([pP])(?:\{(\^?)([\w&=]+)\}|(\w))/y) ?? [];
    if (property)
      return this.#named(propertySet(long ?? short ?? ''), (letter === 'P') !== (negation === '^'), property);

    const [numeric, longHex, shortHex, longOctal, octal] =
      this.#take(/\\(?:x\{([\da-fA-F]+)\}|x([\da-fA-F]{0,2})|o\{([0-7]+)\}|([0-7]{1,3}))/y) ?? [];
    if (numeric) {
      const code =
        longOctal || octal
          ? Number.parseInt(longOctal ?? octal ?? '', 8)
          : Number.parseInt(`0${longHex ?? shortHex}`, 16);
      if (code > 0x10ffff) throw new PatternError(`${numeric} is no character`);
      return code;
    }
    const [, control] = this.#take(/\\c([ -~])/y) ?? [];
    if (control) return codeOf(control.toUpperCase()) ^ 64;
    const [, slash, text = ''] = this.#take(/(\\?)(.)/suy) ?? [];
    if (!slash && text === '\\') throw new PatternError('it ends in a backslash');
    if (!slash || !/[a-zA-Z]/.test(text)) return codeOf(text);
    const code = text === 'b' ? 8 : controls[text];
    if (code === undefined) throw new PatternError(`it has the unknown escape \\${text}`);
    return code;
  }

  #range(from: number, to = from): CharacterSet {
    this.keepsCase ||= !this.#modes.has('i');
    const members = from === to ? character(from) : `${character(from)}-${character(to)}`;
    return { members: this.#spellCases && this.#modes.has('i') ? members + otherCases(from, to) : members };
  }

  #literal(code: number): Atom {
    const { members } = this.#range(code);
    return { source: this.#spellCases ? `[${members}]` : members, literal: String.fromCodePoint(code) };
  }
}

const codeOf = (text: string): number => text.codePointAt(0) ?? 0;
const join = (branches: Atom[][]): string =>
  branches.map((atoms) => atoms.map(({ source }) => source).join('')).join('|');

/** A PCRE pattern in JavaScript's syntax, as PHP's `iu` modifiers would read it. */
export function translatePcre(pattern: string): Translated {
  let reader = new Reader(pattern, false);
  let source = reader.read();
  // Node 20 has no way to ignore case in only part of a pattern.
  const { keepsCase } = reader;
  if (keepsCase) source = (reader = new Reader(pattern, true)).read();
  return { source, flags: keepsCase ? 'u' : 'iu', groups: reader.groups, prefix: reader.prefix };
}
