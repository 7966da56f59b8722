import type { Params } from '../../../kernel/index.js';
import { impliedValue, own, split, textOf } from './params.js';
import { type Requirements, requirementOf } from './patterns.js';
import type { RouteOutput } from './route.js';

/** One segment of a path's pattern, or one label of a host's. */
export interface Piece {
  /** The literal, or the variable's name. */
  readonly text: string;
  readonly isVariable: boolean;
  readonly isTranslated: boolean;
  readonly requirement?: RegExp;
}

/** The paths that a standard or static route matches. */
export interface PathTemplate {
  readonly pieces: readonly Piece[];
  readonly required: number;
  readonly open: boolean;
}

export function parsePiece(piece: string, reqs: Requirements): Piece {
  if (/^(::|@@)/.test(piece)) return { text: piece.slice(1), isVariable: false, isTranslated: false };
  const [, colon, at, text = ''] = /^(:?)(@?)(.*)$/s.exec(piece) ?? [];
  const requirement = colon ? requirementOf(text, reqs) : undefined;
  return { text, isVariable: colon === ':', isTranslated: at === '@', requirement };
}

/** Parses a standard route's pattern. It is `open` if it has a `*`, after which any segments may follow. */
export function parsePath(pattern: string, reqs: Requirements, defaults: Readonly<Params>): PathTemplate {
  const texts = split(pattern, '/');
  const open = texts.includes('*');
  const pieces = (open ? texts.slice(0, texts.indexOf('*')) : texts).map((text) => parsePiece(text, reqs));
  return { pieces, required: requiredCount(pieces, defaults), open };
}

/** How many pieces must be there. Only trailing variables that have defaults can be absent. */
export function requiredCount(pieces: readonly Piece[], defaults: Readonly<Params>): number {
  return pieces.findLastIndex(({ text, isVariable }) => !isVariable || !Object.hasOwn(defaults, text)) + 1;
}

/** Whether `value` suits the piece. If so, a variable's is put in `values`; an empty one is left to the default. */
export function capture(piece: Piece, value: string, values: Params, defaults: Readonly<Params>): boolean {
  if (!piece.isVariable) return value === piece.text;
  if (piece.requirement?.test(value) === false) return false;
  if (value === '') return Object.hasOwn(defaults, piece.text);
  values[piece.text] = value;
  return true;
}

/** The value of each variable in a URL that is being built. `null` skips to the default. */
export function valuesFor(pieces: readonly Piece[], output: RouteOutput, defaults: Readonly<Params>): Params {
  const values: Params = {};
  for (const { text, isVariable, requirement } of pieces) {
    if (!isVariable) continue;
    const given = own(output.params, text);
    values[text] = (given === undefined ? impliedValue(text, output, requirement) : given) ?? own(defaults, text);
    if (values[text] === undefined) output.missing(text);
  }
  return values;
}

/** The pieces without the trailing variables that are at their defaults. */
export function withoutDefaults(
  pieces: readonly Piece[],
  values: Params,
  defaults: Readonly<Params>,
): readonly Piece[] {
  let count = pieces.length;
  for (; count > 0; count--) {
    const { text, isVariable } = pieces[count - 1] as Piece;
    if (!isVariable || !Object.hasOwn(defaults, text) || !sameText(values[text], defaults[text])) break;
  }
  return count === pieces.length ? pieces : pieces.slice(0, count);
}

export function sameText(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  return !Array.isArray(a) && !Array.isArray(b) && textOf(a) === textOf(b);
}
