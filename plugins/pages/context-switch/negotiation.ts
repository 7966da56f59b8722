import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { contexts, type SupportedContexts } from './annotation.js';
import type { ResponseContexts } from './registry.js';

function selectByHeaders(
  { ctx, request }: Exchange,
  supported: SupportedContexts,
  registry: ResponseContexts,
): string | undefined {
  ctx.vary('Accept');
  ctx.vary('X-Requested-With');
  const { isXmlHttpRequest, headers } = request;
  if ((headers.accept ?? '*/*') === '*/*')
    return supported.default ?? (isXmlHttpRequest ? supported.names[0] : undefined);

  // A browser's Accept lists XML after HTML, and means nothing by it.
  if (supported.default && !isXmlHttpRequest && headers.accept?.startsWith('text/html,')) return supported.default;

  const page = isXmlHttpRequest && supported.names.includes('ajax') ? 'ajax' : undefined;
  // Among types that the client likes equally, the first wins.
  const byType = new Map<string, string | undefined>(supported.default ? [] : [['text/html', page]]);
  for (const name of supported.default ? [supported.default, ...supported.names] : supported.names) {
    const { type, accepts = [] } = registry.get(name);
    for (const it of [type, ...accepts]) if (!byType.has(it)) byType.set(it, name);
  }
  const accepted = ctx.accepts([...byType.keys()]);
  return accepted === false ? supported.default : byType.get(accepted);
}

/** The context that a request asks for, or none for the page. */
export function selectContext(exchange: Exchange, supported: SupportedContexts, param: string): string | undefined {
  const { request, services, ctx } = exchange;
  const format = request.getParam(param);
  if (format && supported.names.includes(format)) return format;
  if (format !== 'html' || supported.default) return selectByHeaders(exchange, supported, services.responseContexts);
  // ZF1's AJAX context went by this name.
  ctx.vary('X-Requested-With');
  return request.isXmlHttpRequest && supported.names.includes('ajax') ? 'ajax' : undefined;
}

/** Only a URL is held to the list. A form's field of that name, or an action that offers nothing itself, may mean anything by it. */
export function assertKnownFormat({ request, target }: Exchange, supported: SupportedContexts, param: string): void {
  // As in ZF1, a REST route takes a POST's fields for its own params.
  const isPosted = Object.hasOwn(Object(request.body) as object, param);
  const format = request.query[param] ?? (isPosted ? undefined : request.routeParams[param]);
  const known = supported.default ? supported.names : ['html', ...supported.names];
  if (!format || known.includes(format as string) || !contexts.of(target)?.names.length) return;
  const message = `This address has no such ${param}. Ask for one of these: ${known.join(', ')}.`;
  throw new ForecourtError('FORMAT_UNKNOWN', message, { status: 406, badInput: true });
}
