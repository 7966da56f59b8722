import { membersKey, type Part, space } from './part.js';

/** Two versions of a part, or a part that only one side has. */
export type Pair = readonly [left: Part | undefined, right: Part | undefined];

/** The largest table of scores. A longer run of changed siblings is split first. */
const maxCells = 250_000;
const maxWords = 40;

/** Samples a part's content, to tell which of several siblings is most like another. */
function wordsOf(part: Part, words = new Set<string>()): Set<string> {
  for (const word of part.value?.slice(0, 400).split(/\s+/, maxWords) ?? []) words.add(word);
  for (const children of [part.members.values(), part.items]) {
    for (const child of children) {
      if (words.size >= maxWords) return words;
      wordsOf(child, words);
    }
  }
  return words;
}

function likeness(left: ReadonlySet<string>, right: ReadonlySet<string>): number {
  let shared = 0;
  for (const word of left) if (right.has(word)) shared++;
  return shared / (left.size + right.size - shared || 1);
}

function canPair(left: Part, right: Part): boolean {
  if (left.name !== right.name) return false;
  // An ignored element must not take a different one out of the comparison with it.
  return !left.ignoredAs === !right.ignoredAs || membersKey(left.members) === membersKey(right.members);
}

/** Finds the pairing with the highest total likeness. */
function alignByScore(left: readonly Part[], right: readonly Part[]): Pair[] {
  const [leftWords, rightWords] = [left.map((it) => wordsOf(it)), right.map((it) => wordsOf(it))];
  const scoreOf = (row: number, column: number): number => {
    const [one, other] = [left[row]!, right[column]!];
    if (one.hash === other.hash) return one.name === space ? 0.1 : 4;
    if (!canPair(one, other)) return -1;
    const base = !one.ignoredAs === !other.ignoredAs ? 1 : 0.5;
    return base + 2 * likeness(leftWords[row]!, rightWords[column]!);
  };
  const width = right.length + 1;
  const totals = new Float64Array((left.length + 1) * width);
  const best = (row: number, column: number): number => totals[row * width + column]!;
  const paired = (row: number, column: number): number => scoreOf(row, column) + best(row + 1, column + 1);
  for (let row = left.length - 1; row >= 0; row--) {
    for (let column = right.length - 1; column >= 0; column--)
      totals[row * width + column] = Math.max(paired(row, column), best(row + 1, column), best(row, column + 1));
  }

  const pairs: Pair[] = [];
  let [row, column] = [0, 0];
  while (row < left.length || column < right.length) {
    const [hasLeft, hasRight] = [row < left.length, column < right.length];
    if (hasLeft && hasRight && best(row, column) === paired(row, column)) pairs.push([left[row++], right[column++]]);
    else if (hasLeft && best(row, column) === best(row + 1, column)) pairs.push([left[row++], undefined]);
    else pairs.push([undefined, right[column++]]);
  }
  return pairs;
}

function uniquePositions(parts: readonly Part[]): Map<string, number> {
  const positions = new Map<string, number>();
  for (const [at, { hash }] of parts.entries()) positions.set(hash, positions.has(hash) ? -1 : at);
  return positions;
}

/** Chooses where to split two long lists: at the middle one of the parts that each has once, or else in half. */
function splitPoints(left: readonly Part[], right: readonly Part[]): [number, number] {
  const inRight = uniquePositions(right);
  const anchors = [...uniquePositions(left)]
    .map(([hash, at]): [number, number] => [at, inRight.get(hash) ?? -1])
    .filter(([one, other]) => one >= 0 && other >= 0 && one + other > 0);
  return anchors[anchors.length >> 1] ?? [left.length >> 1, right.length >> 1];
}

/** Pairs two lists of siblings in order, so that an inserted part does not shift the parts after it. */
export function align(left: readonly Part[], right: readonly Part[]): Pair[] {
  const shorter = Math.min(left.length, right.length);
  let [head, tail] = [0, 0];
  while (head < shorter && left[head]?.hash === right[head]?.hash) head++;
  while (head + tail < shorter && left.at(-1 - tail)?.hash === right.at(-1 - tail)?.hash) tail++;
  const [one, other] = [left.slice(head, left.length - tail), right.slice(head, right.length - tail)];

  let middle: Pair[];
  if (one.length * other.length <= maxCells) {
    middle = alignByScore(one, other);
  } else {
    const [at, otherAt] = splitPoints(one, other);
    middle = [...align(one.slice(0, at), other.slice(0, otherAt)), ...align(one.slice(at), other.slice(otherAt))];
  }
  return [
    ...left.slice(0, head).map((part, at): Pair => [part, right[at]]),
    ...middle,
    ...left.slice(left.length - tail).map((part, at): Pair => [part, right[right.length - tail + at]]),
  ];
}
