import type { App, Exchange, Hooks, InjectOptions, InjectResult } from '../../kernel/index.js';

/** Sends a request through the app, with hooks that run before those of any plugin. */
export async function probe(
  app: App,
  { scheme, ...request }: InjectOptions & { scheme?: string },
  hooks: Hooks,
): Promise<InjectResult> {
  const routeStartup = (exchange: Exchange): unknown => {
    // There is no socket to tell the scheme by.
    if (scheme === 'https') Object.assign(exchange.ctx.req.socket, { encrypted: true });
    exchange.ctx.state.console = true;
    return hooks.routeStartup?.(exchange);
  };
  await app.plugins.register({
    name: 'consoleProbe',
    stackIndex: Number.MIN_SAFE_INTEGER,
    hooks: () => ({ ...hooks, routeStartup }),
  });
  return app.inject(request);
}
