import type { App, Exchange, Hooks, InjectOptions, InjectResult } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import type { ProxyOptions } from '../../http/proxy/index.js';

/** Returns a host name that the site accepts. */
function usualHost(app: App): string {
  const allowed = option.list.safeParse(
    (app.plugins.get('proxy')?.given as ProxyOptions | undefined)?.allowedHosts,
  ).data;
  return allowed?.[0]?.replace('*', 'www') ?? 'localhost';
}

/** Sends a request through the app, with hooks that run before those of any plugin. */
export async function sendRequest(app: App, request: InjectOptions, hooks: Hooks): Promise<InjectResult> {
  const routeStartup = (exchange: Exchange): unknown => {
    exchange.ctx.state.console = true;
    return hooks.routeStartup?.(exchange);
  };
  await app.plugins.register({
    name: 'consoleProbe',
    stackIndex: Number.MIN_SAFE_INTEGER,
    hooks: () => ({ ...hooks, routeStartup }),
  });
  return app.inject({ ...request, headers: { host: usualHost(app), ...request.headers } });
}
