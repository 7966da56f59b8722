import { type RequestRecord, type Span, spansIn } from './history.js';

/** nginx has 4 KB for all of a response's headers. */
const maxLength = 1200;

function metric(name: string, description: string, duration?: number): string {
  const text = description.replace(/[^ !#-[\]-~]/g, (it) => (it === '"' ? "'" : '?')).slice(0, 100);
  return `${name}${duration === undefined ? '' : `;dur=${duration.toFixed(2)}`}${text && `;desc="${text}"`}`;
}

const selfTime = (span: Span): number => span.children.reduce((rest, it) => rest - it.duration, span.duration);

/** Adds up the spans of each name, and puts the slowest first. */
function totals(spans: readonly Span[], kind: Span['kind'], timeOf: (span: Span) => number): string[] {
  const sums = new Map<string, number>();
  for (const it of spans) if (it.kind === kind) sums.set(it.label, (sums.get(it.label) ?? 0) + timeOf(it));
  return [...sums]
    .sort((a, b) => b[1] - a[1])
    .map(([name, sum]) => (kind === 'event' ? metric(name.replace(/\W/g, '-'), '', sum) : metric(kind, name, sum)));
}

/** Returns the Server-Timing header. If it would be too long, each kind of entry is cut to its first few. */
export function serverTiming({ root, notes }: RequestRecord, link: string): string {
  const spans = [...spansIn(root)].filter(({ skipped }) => !skipped);
  const groups = [
    spans
      .filter(({ kind }) => kind === 'pass')
      .map((it) => metric(it.label.replace(' ', ''), it.detail ?? '', it.duration)),
    notes
      .filter(({ kind }) => kind === 'forward' || kind === 'rewrite')
      .map(({ kind, by, text }) => metric(kind, `${by} ${text}`)),
    totals(spans, 'event', ({ duration }) => duration),
    totals(spans, 'plugin', (span) => Math.max(0, selfTime(span))),
    totals(spans, 'template', ({ duration }) => duration),
  ];
  for (let limit = 16; ; limit--) {
    const entries = groups.flatMap((group) => group.slice(0, limit));
    const header = [metric('total', '', root.duration), ...entries, metric('timeline', link)].join(', ');
    if (header.length <= maxLength) return header;
  }
}
