import type { RequestRecord, Span } from '../history.js';
import { badge, type Html, html, ms, page, shorten, trailOf } from './format.js';

const clock = (time: Date): string => time.toTimeString().slice(0, 8);

export function noticePage(home: string, title: string, text: string): string {
  return page(home, title, html`<h1>${title}</h1><p>${text}</p>`);
}

function listItem(home: string, { id, status, method, url, target, trail, root, time }: RequestRecord): Html {
  const turn = trail.find(({ kind }) => kind !== 'route' && kind !== 'path');
  const story = [target, turn && `${turn.by} ${shorten(turn.text)}`].filter(Boolean).join(' · ');
  return html`<a class="request" href="${home}requests/${id}">${badge(status)} <span><b>${method}</b> ${url}</span>
<small>${story}</small><span class="time">${ms(root.duration)}</span><time class="time">${clock(time)}</time></a>`;
}

export function listPage(home: string, records: readonly RequestRecord[]): string {
  if (records.length === 0) return noticePage(home, 'Recent requests', 'None yet. Open a page, then reload this one.');
  const items = records.map((record) => listItem(home, record));
  return page(home, 'Recent requests', html`<h1>Recent requests</h1><div class="card">${items}</div>`);
}

/** What is folded away at first: listeners that ran, were quick and changed nothing. */
function isRoutine(span: Span, total: number): boolean {
  const isQuiet = span.kind !== 'template' && !span.skipped && span.notes.length === 0;
  return isQuiet && span.duration < total / 5 && span.children.every((child) => isRoutine(child, total));
}

function bar(span: Span, total: number, depth: number): Html {
  const { kind, label, count, skipped, children } = span;
  const percent = (time: number): string => Math.min(100, (time / total) * 100).toFixed(2);
  const { detail = '' } = span;
  const members = kind === 'event' && children.map((it) => it.label).join(', ');
  const notes = span.notes.map((note) => html`<span class="note ${note.kind}">${shorten(note.text)}</span>`);
  const cells = html`<span class="name" style="--depth:${depth}">${label}${count > 1 && ` × ${count}`}
<small>${skipped && `skipped: ${skipped}${detail && ' · '}`}${shorten(detail)}</small>
${members && html`<small class="members">${members}</small>`}${notes}</span>${
    !skipped &&
    html`<span class="time">${ms(span.duration)}</span><span class="track"><i class="${kind}"
style="left:${percent(span.start)}%;width:${percent(span.duration)}%"></i></span>`
  }`;
  const classes = `row ${kind}${skipped ? ' skipped' : ''}${depth === 0 ? ' top' : ''}`;
  if (children.length === 0) return html`<div class="${classes}">${cells}</div>`;
  const isOpen = kind === 'pass' || !isRoutine(span, total);
  const inner = children.map((child) => bar(child, total, depth + 1));
  return html`<details${isOpen && ' open'}><summary class="${classes}">${cells}</summary>${inner}</details>`;
}

export function requestPage(home: string, record: RequestRecord): string {
  const { id, method, url, status, root, time, dropped } = record;
  const key = ['pass', 'event', 'plugin', 'template'].map((kind) => html`<i class="${kind}"></i>${kind}`);
  return page(
    home,
    `${method} ${url}`,
    html`<h1>${badge(status)} ${method} ${url}</h1>
<p class="links soft">${ms(root.duration)} at ${clock(time)}
${record.ownPage && html`<a href="${home}requests/${id}/page">The application's own page</a>`}</p>
${trailOf(record.trail)}
<h2>Timeline <span class="key">${key}</span></h2>
<div class="card bars">${root.children.map((span) => bar(span, root.duration, 0))}</div>
${dropped > 0 && html`<p class="soft">${dropped} later bars were left out.</p>`}`,
  );
}
