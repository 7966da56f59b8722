import { STATUS_CODES } from 'node:http';
import { type Exchange, ForecourtError } from '../../../../kernel/index.js';
import type { Failure } from '../failure.js';
import { type Mask, maskFor } from '../mask.js';
import type { RequestRecord } from '../history.js';
import { codeExcerpt, type Excerpt, type Frame, framesOf, lookedIn, searchOf, templateExcerpt } from '../error-source.js';
import { badge, type Html, html, page, shorten, trailOf } from './format.js';
import { lookedFor } from './not-found.js';

const maxErrors = 12;

/** Each error once, followed by its causes, with the heading that says how it belongs. */
function chainOf(errors: readonly Error[]): Map<Error, string> {
  const chain = new Map<Error, string>();
  const add = (error: unknown, heading: string): void => {
    if (!(error instanceof Error) || chain.has(error) || chain.size === maxErrors) return;
    chain.set(error, heading);
    add(error.cause, 'Caused by');
    if (error instanceof AggregateError) for (const inner of error.errors as unknown[]) add(inner, 'Caused by');
  };
  for (const error of errors) add(error, 'Also');
  return chain;
}

function listing({ file, line, column, lines }: Excerpt, mask: Mask): Html {
  const rows = lines.map(([number, text]) =>
    number === line
      ? html`<mark><i>${number}</i>${mask(text)}</mark>`
      : html`<span><i>${number}</i>${mask(text)}</span>`,
  );
  return html`<figure class="card"><figcaption><code>${shorten(file)}:${line}:${column}</code></figcaption><pre>${rows}</pre></figure>`;
}

function stack(frames: readonly Frame[]): Html {
  const items = frames.map(
    ({ name, file, line, isOwn }) =>
      html`<li class="${isOwn ? 'own' : 'soft'}"><code>${name} ${shorten(file)}:${line}</code></li>`,
  );
  return html`${frames.length > 0 && html`<details><summary class="soft">Stack</summary><ol class="frames">${items}</ol></details>`}`;
}

function evidence(error: Error, { devTrace }: Exchange, mask: Mask): Html {
  const frames = framesOf(error);
  const excerpt = templateExcerpt(error, devTrace.templates) ?? codeExcerpt(frames);
  const search = searchOf(error);
  const folders = search?.folders.map((folder) => html`<li><code>${shorten(folder)}</code></li>`);
  return html`${excerpt && listing(excerpt, mask)}${
    search &&
    html`<h2>Where <code>${mask(search.name)}</code> was looked for</h2><ol class="trail card folders">${folders}</ol>`
  }${stack(frames)}`;
}

const kindOf = (error: Error): string => (error instanceof ForecourtError ? error.code : error.name);

/** Without what the page shows better by itself: liquidjs's listing, the folders and the near miss. */
function messageOf(error: Error, mask: Mask): string {
  if (!(error instanceof ForecourtError)) return shorten(mask(String(error.message)));
  const brief = error.detail.replace(/\n(>>| {2}) +\d+\| [^]*/, '').replace(lookedIn, '');
  if (error.code === 'NO_CONTROLLER') return mask(brief.replace(/(?<="\.) (Did you mean|Known:) .*/, ''));
  return shorten(mask(brief.replace(/, file:(.+?) *, line:(\d+), col:\d+/, ' ($1:$2)')));
}

/** The near match that an error further down the chain offers, unless the title has it already. */
function hintOf(errors: readonly Error[], title: string, mask: Mask): Html {
  const hints = errors.map((error) => error instanceof ForecourtError && /Did you mean .*?\?/.exec(error.detail)?.[0]);
  const hint = shorten(mask(hints.find(Boolean) || ''));
  return html`${!title.includes(hint) && html`<p class="card near">${hint}</p>`}`;
}

/** A misspelt option often shows only as some other error, much later. */
function warningList(warnings: readonly string[]): Html {
  const items = warnings.map((warning) => html`<li>${shorten(warning)}</li>`);
  return html`${items.length > 0 && html`<h2>Warnings at boot</h2><ol class="trail card warnings">${items}</ol>`}`;
}

export function errorPage(
  home: string,
  exchange: Exchange,
  { status, errors }: Failure,
  record: RequestRecord,
  warnings: readonly string[],
): string {
  const mask = maskFor(exchange);
  const [[first], ...others] = [...chainOf(errors)] as [[Error, string], ...[Error, string][]];
  const title = messageOf(first, mask) || (STATUS_CODES[status] ?? 'Error');
  // Liquid repeats the error that it wraps.
  const causes = others.filter(([error]) => !searchOf(error) || searchOf(error)?.name !== searchOf(first)?.name);
  const sections = causes.map(
    ([error, heading]) => html`<section><h2>${heading}</h2>
<p class="message"><b class="missing">${kindOf(error)}</b> ${messageOf(error, mask)}</p>${evidence(error, exchange, mask)}</section>`,
  );
  const hint = hintOf([first, ...others.map(([error]) => error)], title, mask);
  const link = `${home}requests/${record.id}`;
  return page(
    home,
    `${status} ${title.slice(0, 80)}`,
    html`<p>${badge(status)} <b class="missing">${kindOf(first)}</b> <span class="soft">${record.method} ${record.url}</span></p>
<h1 class="message">${title}</h1>
<p class="links"><a href="${link}">Timeline of this request</a>
${record.ownPage && html`<a href="${link}/page">The application's own page</a>`}</p>
${status === 404 ? lookedFor(exchange, mask) : hint}${warningList(warnings)}${evidence(first, exchange, mask)}${sections}${trailOf(record.trail)}`,
  );
}
