import type { Exchange } from '../../../../kernel/index.js';
import { actionPath, optionalService } from '../../../kit/index.js';
import { nearPath, openingOf, type Search, searchFor } from '../suggestions.js';
import type { Mask } from '../mask.js';
import { type Html, html } from './format.js';

const verdict = (isFound: boolean): Html =>
  isFound ? html`<span class="found">found</span>` : html`<span class="missing">not found</span>`;

function searchRows(search: Search, mask: Mask): Html {
  const { names, hasController, hasAction, known } = search;
  const list = html`<dt>${hasController ? 'Its actions' : 'Controllers'}</dt><dd>${known.join(', ') || 'none'}</dd>`;
  return html`<dt>Names</dt><dd>module <b>${mask(names.module)}</b>, controller <b>${mask(names.controller)}</b>,
action <b>${mask(names.action)}</b></dd>
<dt>Controller</dt><dd><code>${mask(search.file)}</code> ${verdict(hasController)}</dd>
<dt>Method</dt><dd><code>${mask(search.method)}()</code> ${hasController && verdict(hasAction)}</dd>${!hasAction && list}`;
}

/** What a 404 was looking for, and the near miss. */
export function lookedFor(exchange: Exchange, mask: Mask): Html {
  const dispatcher = optionalService(exchange.services, 'dispatcher');
  const route = exchange.peek('route');
  const names = exchange.peek('error')?.request ?? exchange.request.names;
  const search = dispatcher && names.controller ? searchFor(dispatcher, names) : undefined;
  const openings = optionalService(exchange.services, 'router')?.routes.flatMap(openingOf) ?? [];
  const path = nearPath(exchange, search, [...openings, ...(dispatcher?.modules ?? [])]);
  const near = path ? html`<a href="${path}">${path}</a>` : search?.near && html`<b>${actionPath(search.near)}</b>`;
  return html`${near && html`<p class="card near">Did you mean ${near}?</p>`}
<h2>What was looked for</h2><dl class="card">
<dt>Route</dt><dd>${route ? html`<b>${route.name}</b> matched` : html`<span class="missing">none matched</span>`}</dd>
${search && searchRows(search, mask)}</dl>`;
}
