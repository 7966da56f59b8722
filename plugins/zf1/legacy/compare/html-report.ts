import { escapeUTF8 } from 'entities';
import { escapeControls } from '../../../kit/index.js';
import { counted } from '../command-output.js';
import type { PageResult, Report, Result } from './comparison.js';
import { type Difference, type Ignored, sharedStart } from './findings.js';
import { isCompared, kinds, labels, verdictOf } from './text-report.js';

const styles = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1c2128; --soft: #566070; --line: #d9dee5;
  --good: #17692f; --bad: #b3261e; --warn: #855400; --old: #fff1f0; --old-mark: #ffc9c4; --new: #ebf9ee; --new-mark: #b1e9bf; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12151a; --card: #1b2028; --ink: #e5e9ef; --soft: #9da8b7; --line: #323a46;
    --good: #6fd58b; --bad: #ff958c; --warn: #edc065; --old: #2f1e20; --old-mark: #6e2b2b; --new: #172a1f; --new-mark: #205a34; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 68rem; margin: auto; padding: 2.5rem 1.25rem; overflow-wrap: anywhere; }
h1 { margin: 0.2rem 0; font-size: 1.7rem; }
h2 { margin: 2rem 0 0.7rem; font-size: 1.1rem; }
p { margin: 0.3rem 0; }
code, pre { font: 13px/1.55 ui-monospace, Menlo, Consolas, monospace; }
.soft { color: var(--soft); }
.totals { display: grid; grid-template-columns: repeat(auto-fit, minmax(7rem, 1fr)); gap: 0.7rem; margin: 1.4rem 0; }
.totals div, .page { background: var(--card); border: 1px solid var(--line); border-radius: 8px; }
.totals div { padding: 0.7rem 1rem; }
.totals dt { color: var(--soft); }
.totals dd { margin: 0; font-size: 1.6rem; font-weight: 650; }
.equal { color: var(--good); } .different { color: var(--bad); } .failed { color: var(--warn); }
.page { margin: 0.5rem 0; }
.head { padding: 0.6rem 1rem; }
summary { cursor: pointer; }
.head code { margin-right: 0.6rem; font-size: 14px; font-weight: 600; }
.entry { padding: 0.7rem 1rem; border-top: 1px solid var(--line); }
.entry > p code { margin-right: 0.4rem; user-select: all; }
.sides { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr)); gap: 0.5rem; }
.side { padding: 0.45rem 0.7rem; border-radius: 6px; background: var(--page); }
.side b { font-size: 12px; color: var(--soft); }
pre { margin: 0; white-space: pre-wrap; }
mark { color: inherit; border-radius: 2px; }
.old { background: var(--old); } .old mark { background: var(--old-mark); }
.new { background: var(--new); } .new mark { background: var(--new-mark); }
ul { margin: 0; list-style: none; }`;

const text = (value: string): string => escapeUTF8(escapeControls(value));
const reversed = (value: string): string => value.split('').reverse().join('');

/** Marks the stretch in which a text differs from the other side's. */
function marked(value: string, other: string | undefined): string {
  if (other === undefined) return text(value);
  let start = sharedStart(value, other);
  let end = value.length - sharedStart(reversed(value.slice(start)), reversed(other.slice(start)));
  // Whole words, which also keeps a surrogate pair together.
  const isInWord = (at: number): boolean => /[\p{L}\p{N}\p{Cs}]/u.test(value[at] ?? '');
  while (isInWord(start - 1)) start--;
  while (isInWord(end)) end++;
  return `${text(value.slice(0, start))}<mark>${text(value.slice(start, end))}</mark>${text(value.slice(end))}`;
}

function side(name: string, style: string, value: string | undefined, other: string | undefined): string {
  if (value === undefined) return `<div class="side"><b>${name}</b><pre class="soft">(nothing)</pre></div>`;
  return `<div class="side ${style}"><b>${name}</b><pre>\n${marked(value, other)}</pre></div>`;
}

function differenceHtml({ kind, place, php, forecourt }: Difference): string {
  return `<div class="entry"><p><code>${text(place)}</code> <span class="soft">${kinds[kind]}</span></p>
<div class="sides">${side('PHP', 'old', php, forecourt)}${side('Forecourt', 'new', forecourt, php)}</div></div>`;
}

function ignoredHtml({ place, attribute, reason }: Ignored): string {
  return `<p class="soft">Ignored <code>${text(place)}</code> ${text(attribute ? `${attribute}: ${reason}` : reason)}</p>`;
}

function pageHtml({ url, result, status, reason, count, differences, ignored }: PageResult): string {
  const facts = [
    status && `status ${status}`,
    count > 0 && counted(count, 'difference'),
    ignored.length > 0 && `${ignored.length} ignored`,
  ].filter(Boolean);
  const head = `<code>${text(url)}</code> <span class="soft">${facts.join(' · ')}</span>`;
  const entries = [
    reason && `<div class="entry">${text(reason)}</div>`,
    ...differences.map(differenceHtml),
    count > differences.length && `<div class="entry soft">… and ${count - differences.length} more</div>`,
    ignored.length > 0 && `<div class="entry">${ignored.map(ignoredHtml).join('')}</div>`,
  ].filter(Boolean);
  if (entries.length === 0) return `<div class="page head">${head}</div>`;
  const open = result === 'equal' ? '' : ' open';
  return `<details class="page"${open}><summary class="head">${head}</summary>${entries.join('\n')}</details>`;
}

const titleOf = (result: Result): string => labels[result].replace(/^./, (first) => first.toUpperCase());

function sectionHtml(result: Result, pages: readonly PageResult[]): string {
  if (!pages[0]) return '';
  const item = ({ url, reason = '' }: PageResult): string =>
    `<li><code>${text(url)}</code> <span class="soft">${text(reason)}</span></li>`;
  const content = isCompared(pages[0])
    ? pages.map(pageHtml).join('\n')
    : `<ul class="page head">${pages.map(item).join('\n')}</ul>`;
  return `<section><h2>${titleOf(result)}</h2>\n${content}</section>`;
}

/** Formats a run as one HTML file, which loads nothing and runs no script. */
export function htmlReport(report: Report): string {
  const { php, origin, totals, notes, pages } = report;
  const order: Result[] = ['different', 'failed', 'equal', 'not-ported', 'skipped'];
  const total = (result: Result): string =>
    `<div><dt>${titleOf(result)}</dt><dd class="${totals[result] > 0 ? result : 'soft'}">${totals[result]}</dd></div>`;
  const section = (result: Result): string =>
    sectionHtml(
      result,
      pages.filter((page) => page.result === result),
    );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>PHP and Forecourt compared</title>
<style>${styles}</style>
</head>
<body>
<main>
<p class="soft">PHP and Forecourt compared</p>
<h1>${verdictOf(report)}</h1>
<p class="soft">PHP at <code>${text(php)}</code>. Both were asked as <code>${text(origin)}</code>.</p>
<dl class="totals">${order.map(total).join('')}</dl>
${notes.map((note) => `<p>${text(note)}</p>`).join('\n')}
${order.map(section).join('\n')}
</main>
</body>
</html>
`;
}
