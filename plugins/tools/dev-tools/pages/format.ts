import { sep } from 'node:path';
import { toHtml } from '../../../../views/index.js';
import type { Note } from '../history.js';
import { style } from './style.js';

export class Html {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Part = Html | string | number | false | undefined | readonly Part[];

function print(part: Part): string {
  if (part instanceof Html) return part.text;
  if (typeof part === 'object') return part.map(print).join('');
  return part === false || part === undefined ? '' : toHtml(part);
}

/** Escapes every value that it did not make itself. */
export function html(strings: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(strings.map((text, at) => text + print(parts[at])).join(''));
}

/** Leaves the project's folder out of the paths in a text. */
export const shorten = (text: string): string =>
  process.cwd() === sep ? text : text.replaceAll(process.cwd() + sep, '');

export const ms = (duration: number): string => `${duration.toFixed(duration < 10 ? 2 : 1)} ms`;

export const badge = (status: number | undefined): Html =>
  html`<span class="status s${String(status)[0]}">${status ?? 'gone'}</span>`;

export function trailOf(trail: readonly Note[]): Html {
  const item = ({ kind, by, event, text }: Note): Html =>
    html`<li class="${kind}"><small class="when">${event}</small> <b>${by}</b> ${shorten(text)}</li>`;
  const items =
    trail.length > 24
      ? [
          trail.slice(0, 12).map(item),
          html`<li><small>${trail.length - 18} more</small></li>`,
          trail.slice(-6).map(item),
        ]
      : trail.map(item);
  return html`${trail.length > 0 && html`<h2>How it got here</h2><ol class="trail card">${items}</ol>`}`;
}

export function page(home: string, title: string, body: Html): string {
  return html`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex"><title>${title} · Forecourt</title><style>${new Html(style)}</style></head>
<body><header><b>Forecourt</b> <small>development</small> <a href="${home}">Recent requests</a></header>
<main>${body}</main></body></html>`.text;
}
