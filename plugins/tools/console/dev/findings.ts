import { escapeControls } from '../../../kit/index.js';
import type { Finding } from '../command.js';
import type { OverlayContent } from './overlay.js';

/** The most problems that the terminal and the overlay list. */
const maxListed = 20;

const byPlace = (a: Finding, b: Finding): number =>
  (a.file ?? '').localeCompare(b.file ?? '') || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0);

const problemsIn = (findings: readonly Finding[]): Finding[] =>
  findings.filter((it) => it.level !== 'note').sort(byPlace);

export function overlayOf(findings: readonly Finding[]): OverlayContent {
  const all = problemsIn(findings);
  const problems = all.slice(0, maxListed).map(({ message, file }) => {
    const [, place = '', text = message] = (file !== undefined && /^(.+?:\d+(?::\d+)?): (.*)$/s.exec(message)) || [];
    return { place, text };
  });
  return { total: all.length, problems };
}

/** Returns the lines for the terminal. Problems are repeated after each check, and a note only when it is new. */
export function linesOf(findings: readonly Finding[], previous: readonly Finding[]): string[] {
  const known = new Set(previous.map((it) => it.message));
  const notes = findings.filter((it) => it.level === 'note' && !known.has(it.message)).slice(0, maxListed);
  const problems = problemsIn(findings);
  const lines = [...notes, ...problems.slice(0, maxListed)].flatMap((it) => it.message.split('\n').map(escapeControls));
  const { length } = problems;
  const rest = length > maxListed ? ' Run "forecourt check" to see them all.' : '';
  if (length > 0) lines.push(`Found ${length} template problem${length === 1 ? '' : 's'}.${rest}`);
  else if (problemsIn(previous).length > 0) lines.push('No template problems.');
  return lines;
}
