import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { contexts, type Offer } from './annotation.js';
import type { ResponseContexts } from './registry.js';

function byHeaders({ ctx, request }: Exchange, offer: Offer, registry: ResponseContexts): string | undefined {
  ctx.vary('Accept');
  ctx.vary('X-Requested-With');
  const { isXmlHttpRequest, headers } = request;
  if ((headers.accept ?? '*/*') === '*/*') return offer.default ?? (isXmlHttpRequest ? offer.names[0] : undefined);

  // A browser's Accept lists XML after HTML, and means nothing by it.
  if (offer.default && !isXmlHttpRequest && headers.accept?.startsWith('text/html,')) return offer.default;

  const page = isXmlHttpRequest && offer.names.includes('ajax') ? 'ajax' : undefined;
  // Among types that the client likes equally, the first wins.
  const byType = new Map<string, string | undefined>(offer.default ? [] : [['text/html', page]]);
  for (const name of offer.default ? [offer.default, ...offer.names] : offer.names) {
    const { type, accepts = [] } = registry.get(name);
    for (const it of [type, ...accepts]) if (!byType.has(it)) byType.set(it, name);
  }
  const accepted = ctx.accepts([...byType.keys()]);
  return accepted === false ? offer.default : byType.get(accepted);
}

/** The context that a request asks for, or none for the page. */
export function choose(exchange: Exchange, offer: Offer, param: string): string | undefined {
  const { request, services, ctx } = exchange;
  const format = request.getParam(param);
  if (format && offer.names.includes(format)) return format;
  if (format !== 'html' || offer.default) return byHeaders(exchange, offer, services.responseContexts);
  // ZF1's AJAX context went by this name.
  ctx.vary('X-Requested-With');
  return request.isXmlHttpRequest && offer.names.includes('ajax') ? 'ajax' : undefined;
}

/** Only a URL is held to the list. A form's field of that name, or an action that offers nothing itself, may mean anything by it. */
export function refuseUnknownFormat({ request, target }: Exchange, offer: Offer, param: string): void {
  // As in ZF1, a REST route takes a POST's fields for its own params.
  const isPosted = Object.hasOwn(Object(request.body) as object, param);
  const format = request.query[param] ?? (isPosted ? undefined : request.routeParams[param]);
  const known = offer.default ? offer.names : ['html', ...offer.names];
  if (!format || known.includes(format as string) || !contexts.of(target)?.names.length) return;
  const message = `This address has no such ${param}. Ask for one of these: ${known.join(', ')}.`;
  throw new ForecourtError('FORMAT_UNKNOWN', message, { status: 406, badInput: true });
}
