// A three-way diff: `php` and `again` are two responses of PHP, and `ours` is Forecourt's.
import { align, type Pair } from './align.js';
import { matchesChangingText } from './changing-text.js';
import { changesInPhp, type Findings, type Location } from './findings.js';
import { type Part, space } from './part.js';

/** Names a part on both sides, as an insertion or a changed class can give it two selectors. */
function locationOf(php: Part, ours: Part): Location {
  return { attribute: php.attribute, place: () => [...new Set([php.place(), ours.place()])].join(', ') };
}

const hashesOf = (parts: readonly Part[]): string[] => parts.map(({ hash }) => hash);

/** If PHP shuffles a list, returns Forecourt's items in the order of PHP's first response. */
function unshuffled(php: readonly Part[], again: readonly Part[], ours: readonly Part[]): Part[] | undefined {
  const moved = new Set(php.filter(({ hash }, at) => hash !== again[at]?.hash).map(({ name }) => name));
  if (moved.size === 0 || hashesOf(php).sort().join() !== hashesOf(again).sort().join()) return undefined;
  const isMoved = ({ name }: Part): boolean => moved.has(name);
  const waiting = new Map<string, Part[]>();
  for (const part of ours.filter(isMoved)) {
    if (!waiting.has(part.hash)) waiting.set(part.hash, []);
    waiting.get(part.hash)?.push(part);
  }
  const matched = php.filter(isMoved).map(({ hash }) => waiting.get(hash)?.pop());
  const rest = [...waiting.values()].flat();
  const order = [...matched.flatMap((part) => part ?? rest.pop() ?? []), ...rest].reverse();
  return ours.map((part) => (isMoved(part) ? order.pop()! : part));
}

/** The content without its ignored elements, so that the texts on both sides of one are joined. */
function withoutIgnored(items: readonly Part[]): string {
  const kept = items.filter(({ ignoredAs }) => !ignoredAs);
  return kept
    .filter(({ name }, at) => name !== space || kept[at - 1]?.name !== space)
    .map(({ name, value, hash }) => (name === space || name === '#text' ? value : `\0${hash}\0`))
    .join('');
}

/** Reports a run of siblings that have no counterpart. */
function reportUnpaired(run: readonly Pair[], findings: Findings): void {
  const hasContent = run.some(([php, ours]) => (php ?? ours)?.name !== space);
  // The space beside an inserted element is part of that insertion.
  const counts = (part: Part | undefined): part is Part =>
    part !== undefined && !part.ignoredAs && !(hasContent && part.name === space);
  const [missing, added] = [run.map(([php]) => php).filter(counts), run.map(([, ours]) => ours).filter(counts)];
  for (const part of run.flat()) if (part?.ignoredAs) findings.ignore(part, part.ignoredAs);
  if (missing.length === 1 && added.length === 1)
    return findings.differ(locationOf(missing[0]!, added[0]!), missing[0]!.source(), added[0]!.source());
  for (const part of missing) findings.differ(part, part.source(), undefined);
  for (const part of added) findings.differ(part, undefined, part.source());
}

function diffItems(php: Part, again: Part, ours: Part, findings: Findings): void {
  const ignored = [...php.items, ...ours.items].filter(({ ignoredAs }) => ignoredAs);
  if (ignored.length > 0 && withoutIgnored(php.items) === withoutIgnored(ours.items)) {
    for (const part of ignored) findings.ignore(part, part.ignoredAs!);
    return;
  }

  const reordered = unshuffled(php.items, again.items, ours.items);
  if (reordered) findings.ignore(php, `the order ${changesInPhp}`);
  const versions = align(php.items, reordered ? php.items : again.items);
  const secondOf = new Map(versions);
  // The names of the parts that only PHP's second response has. Forecourt may have as many.
  const occasional = versions.flatMap(([first, second]) => (first ? [] : second!.name));

  let run: Pair[] = [];
  for (const [one, other] of align(php.items, reordered ?? ours.items)) {
    const second = one && secondOf.get(one);
    if (one && other) {
      reportUnpaired(run, findings);
      run = [];
    }
    if (one && !second) {
      if (one.name !== space) findings.ignore(one, changesInPhp);
    } else if (one && second && other) {
      diff(one, second, other, findings);
    } else if (other && occasional.includes(other.name)) {
      occasional.splice(occasional.indexOf(other.name), 1);
      if (other.name !== space) findings.ignore(other, changesInPhp);
    } else {
      run.push([one, other]);
    }
  }
  reportUnpaired(run, findings);
}

function diffMembers(php: Part, again: Part, ours: Part, findings: Findings): void {
  for (const key of new Set([...php.members.keys(), ...ours.members.keys()])) {
    const [one, second, other] = [php.members.get(key), again.members.get(key), ours.members.get(key)];
    const part = (one ?? other)!;
    const location = part.attribute ? { ...locationOf(php, ours), attribute: key } : part;
    if (!one !== !second) findings.ignore(location, changesInPhp);
    else if (one && second && other) diff(one, second, other, findings);
    else if (part.ignoredAs) findings.ignore(location, part.ignoredAs);
    else findings.differ(location, one?.source(), other?.source());
  }
}

/** Compares Forecourt's version of a part with PHP's, leaving out what differs between PHP's own two versions. */
export function diff(php: Part, again: Part, ours: Part, findings: Findings): void {
  if (php.hash === ours.hash && php.hash === again.hash) return;
  const location = locationOf(php, ours);
  if (php.ignoredAs && ours.ignoredAs) return findings.ignore(location, php.ignoredAs);
  if (php.name !== again.name) return findings.ignore(location, changesInPhp);
  if (php.name !== ours.name) return findings.differ(location, php.source(), ours.source());
  if (php.value === undefined) {
    diffMembers(php, again, ours, findings);
    diffItems(php, again, ours, findings);
  } else if (matchesChangingText(php.value, again.value ?? '', ours.value ?? '')) {
    findings.ignore(location, changesInPhp);
  } else {
    findings.differ(location, php.source(), ours.source());
  }
}
