import type { Exchange, Names } from '../../../kernel/index.js';

/** For a URL that no route takes: the module that its first segment names, if any. */
export function unroutedNames({ request, services: { dispatcher } }: Exchange): Names {
  const [, first = ''] = request.path.toLowerCase().split('/');
  return { module: dispatcher.hasModule(first) ? first : dispatcher.defaults.module, controller: '', action: '' };
}

/** Finds the action that the URL leads to with a given method, and leaves the request as it was. */
export async function namesFor(exchange: Exchange, method: string): Promise<Names> {
  const { ctx, services } = exchange;
  const [ownMethod, allow] = [ctx.method, ctx.res.getHeader('Allow')];
  ctx.method = method;
  // An error such as a 405 is for the real request to report.
  const route = await services.router.match(exchange).catch(() => undefined);
  ctx.method = ownMethod;
  if (allow === undefined) ctx.remove('Allow');

  if (!route) return unroutedNames(exchange);
  const text = (name: unknown): string => (typeof name === 'string' ? name : '');
  const { module, controller, action } = route.params;
  return services.dispatcher.canonicalise({ module: text(module), controller: text(controller), action: text(action) });
}
