import { decodeHTMLStrict } from 'entities/decode';
import { escapeHtml, tagStart } from './markup.js';

// Scripts, styles and comments count as one tag each: with either end gone, the text around them would change meaning.
const tag = [
  String.raw`<(?<code>script|style)(?=[\s/>]).*?(?:</\k<code>\s*>|$)`,
  '<!--.*?(?:-->|$)',
  String.raw`${tagStart.source}(?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*(?:>|$)`,
].join('|');
const pieces = new RegExp(String.raw`(?<tag>${tag})|(?<plain>[^<>&"']+)|&#?\w+;|.`, 'gis');

/** `special` is an entity, or a character that has one. */
type Kind = 'tag' | 'plain' | 'special';

function* piecesOf(html: string): Generator<[piece: string, kind: Kind]> {
  for (const { 0: piece, groups } of html.matchAll(pieces)) {
    yield [piece, groups?.tag ? 'tag' : groups?.plain ? 'plain' : 'special'];
  }
}

/** HTML with each of its pieces changed. */
export function mapPieces(html: string, change: (piece: string, kind: Kind) => string): string {
  return Array.from(piecesOf(html), ([piece, kind]) => change(piece, kind)).join('');
}

/** HTML that has tags, as what comes before the first, what lies between, and what follows the last. */
export function aroundTags(html: string): [before: string, between: string, after: string] {
  const all = [...piecesOf(html)];
  const isTag = ([, kind]: [string, Kind]): boolean => kind === 'tag';
  const [start, end] = [all.findIndex(isTag), all.findLastIndex(isTag) + 1];
  const textOf = (from: number, to?: number): string =>
    all
      .slice(from, to)
      .map(([piece]) => piece)
      .join('');
  return [textOf(0, start), textOf(start, end), textOf(end)];
}

/** Gives each character one spelling, so that `'`, `&#39;` and `&apos;` compare as equal. */
const normalised = (piece: string, kind: Kind): string =>
  kind === 'special' ? escapeHtml(decodeHTMLStrict(piece)) : piece;

export type Occurrences = 'all' | 'first' | 'last';

/** Splits HTML at the matches of `search`, which is HTML too. It never matches a part of a tag or an entity. */
export function splitHtml(html: string, search: string, which: Occurrences): string[] {
  const wanted = mapPieces(search, normalised);
  let [source, searched] = ['', ''];
  // For each position in `searched`, the one in `source`, or -1 where it may not be cut.
  const cuts: number[] = [];
  for (const [piece, kind] of piecesOf(html)) {
    const spelling = normalised(piece, kind);
    for (let at = 0; at < spelling.length; at++) cuts.push(at === 0 || kind === 'plain' ? source.length + at : -1);
    // A bare `<` could open a tag once what follows it has changed.
    source += piece === '<' ? spelling : piece;
    searched += spelling;
  }
  cuts.push(source.length);

  const found: [start: number, end: number][] = [];
  for (let at = wanted ? searched.indexOf(wanted) : -1; at >= 0; ) {
    const [start = -1, end = -1] = [cuts[at], cuts[at + wanted.length]];
    const isWhole = start >= 0 && end >= 0;
    if (isWhole) found.push([start, end]);
    at = searched.indexOf(wanted, at + (isWhole && which === 'all' ? wanted.length : 1));
  }
  const chosen = which === 'all' ? found : which === 'first' ? found.slice(0, 1) : found.slice(-1);
  const kept = chosen.map(([start], at) => source.slice(chosen[at - 1]?.[1] ?? 0, start));
  return [...kept, source.slice(chosen.at(-1)?.[1] ?? 0)];
}
