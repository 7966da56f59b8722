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

  // A browser lists XML in Accept even though it wants a page.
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

/** Returns the context that a request asks for, or `undefined` for the HTML page. */
export function selectContext(exchange: Exchange, supported: SupportedContexts, param: string): string | undefined {
  const { request, services, ctx } = exchange;
  const format = request.getParam(param);
  if (format && supported.names.includes(format)) return format;
  if (format !== 'html' || supported.default) return selectByHeaders(exchange, supported, services.responseContexts);
  // ZF1 named its AJAX context `html`.
  ctx.vary('X-Requested-With');
  return request.isXmlHttpRequest && supported.names.includes('ajax') ? 'ajax' : undefined;
}

/**
 * Throws a 406 if the URL names a format that the action does not support. A posted field is not checked, nor is an
 * action that lists no contexts, because there the parameter may mean something else.
 */
export function assertKnownFormat({ request, target }: Exchange, supported: SupportedContexts, param: string): void {
  // As in ZF1, a REST route takes a POST's fields for its own params.
  const isPosted = Object.hasOwn(Object(request.body) as object, param);
  const format = request.query[param] ?? (isPosted ? undefined : request.routeParams[param]);
  const known = supported.default ? supported.names : ['html', ...supported.names];
  if (!format || known.includes(format as string) || !contexts.of(target)?.names.length) return;
  const message = `This address has no such ${param}. Ask for one of these: ${known.join(', ')}.`;
  throw new ForecourtError('FORMAT_UNKNOWN', message, { status: 406, badInput: true });
}
