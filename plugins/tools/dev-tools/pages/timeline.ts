import { shortenPaths } from '../error-source.js';
import type { Note, RequestRecord, Span } from '../history.js';

const formatDuration = (duration: number): string => `${duration.toFixed(duration < 10 ? 2 : 1)} ms`;

const shortenNotes = (notes: readonly Note[]): Note[] =>
  notes.map((note) => ({ ...note, text: shortenPaths(note.text) }));

/** Describes a request for the list, the timeline and the error page. */
export function requestVariables(record: RequestRecord): object {
  const notes = shortenNotes(record.notes);
  const detour = notes.find(({ kind }) => kind !== 'route' && kind !== 'path');
  return {
    ...record,
    notes,
    summary: [record.target, detour && `${detour.by} ${detour.text}`].filter(Boolean),
    duration: formatDuration(record.root.duration),
    time: record.time.toTimeString().slice(0, 8),
  };
}

/** Whether a bar starts folded: its listeners ran, were quick and changed nothing. */
function isRoutine(span: Span, total: number): boolean {
  const isQuiet = span.kind !== 'template' && !span.skipped && span.notes.length === 0;
  return isQuiet && span.duration < total / 5 && span.children.every((child) => isRoutine(child, total));
}

function barOf(span: Span, total: number): object {
  const percent = (time: number): string => Math.min(100, (time / total) * 100).toFixed(2);
  return {
    ...span,
    detail: shortenPaths(span.detail ?? ''),
    notes: shortenNotes(span.notes),
    duration: formatDuration(span.duration),
    left: percent(span.start),
    width: percent(span.duration),
    isOpen: span.kind === 'pass' || !isRoutine(span, total),
    children: span.children.map((child) => barOf(child, total)),
  };
}

/** From this many runs on, a statement is likely to be in a loop. */
const repeatThreshold = 5;

function queryVariables({ count, duration, groups }: RequestRecord['queries']): object {
  return {
    count,
    duration: formatDuration(duration),
    dropped: groups.reduce((rest, group) => rest - group.count, count),
    groups: groups.map((group) => ({
      ...group,
      duration: formatDuration(group.duration),
      isRepeated: group.count >= repeatThreshold && !/^(begin|start|commit|rollback)\b/i.test(group.sql),
    })),
  };
}

/** Returns the variables of timeline.liquid. */
export function timelineVariables(record: RequestRecord): object {
  const { children, duration } = record.root;
  return {
    request: requestVariables(record),
    queries: queryVariables(record.queries),
    bars: children.map((span) => barOf(span, duration)),
  };
}
