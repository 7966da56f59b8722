import { escapeControls } from '../../../kit/index.js';
import { counted } from '../command-output.js';
import type { PageResult, Report, Result } from './comparison.js';
import type { Difference, Ignored } from './findings.js';

const maxDifferences = 10;
const maxIgnored = 3;
const maxUncompared = 10;

export const labels: Readonly<Record<Result, string>> = {
  equal: 'equal',
  different: 'different',
  failed: 'failed',
  'not-ported': 'not ported',
  skipped: 'skipped',
};

export const kinds: Readonly<Record<Difference['kind'], string>> = {
  changed: 'changed',
  missing: 'only in PHP',
  added: 'only in Forecourt',
};

export const isCompared = ({ result }: PageResult): boolean => result !== 'not-ported' && result !== 'skipped';

/** The run's result in one sentence. */
export function verdictOf({ totals: { equal, different, failed } }: Report): string {
  const total = equal + different + failed;
  const pages = counted(total, 'page');
  if (total === 0) return 'Nothing was compared. Give the URL of a ported action.';
  if (different > 0) return `${different} of ${pages} ${different === 1 ? 'differs' : 'differ'}.`;
  if (failed > 0) return `${failed} of ${pages} could not be compared.`;
  return total === 1 ? 'The compared page is equal.' : `All ${total} compared pages are equal.`;
}

const more = (count: number, what: string): string[] => (count > 0 ? [`… and ${count} more ${what}`] : []);

function differenceLines({ kind, place, php, forecourt }: Difference): string[] {
  return [
    kind === 'changed' ? place : `${place}  (${kinds[kind]})`,
    ...(php === undefined ? [] : [`  - PHP        ${php}`]),
    ...(forecourt === undefined ? [] : [`  + Forecourt  ${forecourt}`]),
  ];
}

function ignoredLine({ place, attribute, reason }: Ignored): string {
  return `ignored ${place}  (${attribute ? `${attribute}: ` : ''}${reason})`;
}

function pageLines({ url, result, status = 200, reason, count, differences, ignored }: PageResult): string[] {
  const remark = result === 'skipped' ? reason : status !== 200 && result === 'equal' && status;
  const details = [
    ...(result === 'failed' && reason ? [reason] : []),
    ...differences.slice(0, maxDifferences).flatMap(differenceLines),
    ...more(count - maxDifferences, 'differences'),
    ...ignored.slice(0, maxIgnored).map(ignoredLine),
    ...more(ignored.length - maxIgnored, 'ignored'),
  ];
  return [`${labels[result].padEnd(10)}  ${url}${remark ? `  (${remark})` : ''}`, ...details.map((it) => `  ${it}`)];
}

/** Formats a run for the terminal. */
export function textReport(report: Report): string {
  const { pages, totals, notes } = report;
  const uncompared = (['not-ported', 'skipped'] as const).flatMap((result) => [
    ...pages
      .filter((page) => page.result === result)
      .slice(0, maxUncompared)
      .flatMap(pageLines),
    ...more(totals[result] - maxUncompared, labels[result]),
  ]);
  const counts = Object.entries(totals)
    .filter(([, count]) => count > 0)
    .map(([result, count]) => `${count} ${labels[result as Result]}`);
  const summary = counts.length > 0 ? `${counts.join(', ')}. ${verdictOf(report)}` : verdictOf(report);
  const lines = [...pages.filter(isCompared).flatMap(pageLines), ...uncompared, '', ...notes, summary];
  // A page's own line break could pass for a line of the report.
  return lines.map((line) => escapeControls(line).replaceAll('\n', '\\n').replaceAll('\t', '\\t')).join('\n');
}
