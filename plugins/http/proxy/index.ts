import type { Context } from 'koa';
import * as z from 'zod';
import { definePlugin, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { addressMatcher, option, StackIndex } from '../../kit/index.js';
import { isHost, overrideRequest, readClientInfo } from './client-info.js';

const isPattern = (text: string): boolean => /^((\*\.)?[\w.-]+|\[[\da-f:.]+\])$/i.test(text);

function isAllowed(ctx: Context, patterns: readonly string[]): boolean {
  if (!isHost(ctx.host)) return false;
  const hostname = ctx.hostname.toLowerCase().replace(/\.$/, '');
  return patterns.some((it) => (it.startsWith('*.') ? hostname.endsWith(it.slice(1)) : hostname === it));
}

/** Options of the `proxy` plugin. */
export interface ProxyOptions {
  /** The proxies whose forwarding headers are trusted: addresses, CIDR ranges or `loopback`. */
  trusted?: string | readonly string[];
  /**
   * The kind of header that the trusted proxies set. The other kind is ignored. By default, `Forwarded` is read only if
   * there is no `X-Forwarded-*` header.
   */
  headers?: 'x-forwarded' | 'forwarded';
  /** The hosts that the site serves, such as `example.com` and `*.example.com`. Any other host gets a 400. */
  allowedHosts?: string | readonly string[];
  /** The site's public scheme and host, such as `https://example.com`. They replace the request's scheme and host. */
  publicUrl?: string;
}

/** Finds a request's real address, scheme and host behind a proxy, and rejects hosts that are not allowed. */
export const proxy: PluginFactory<ProxyOptions> = definePlugin({
  name: 'proxy',
  stackIndex: StackIndex.proxy,
  options: z.strictObject({
    trusted: option.addresses.optional(),
    headers: z
      .string()
      .toLowerCase()
      .pipe(z.enum(['x-forwarded', 'forwarded']))
      .optional(),
    allowedHosts: option.list.refine((list) => list.every(isPattern), 'expected host names with no port').optional(),
    publicUrl: option.origin('expected a scheme and host. A path belongs in router.baseUrl').optional(),
  }),
  hooks(_, { trusted, headers, allowedHosts, publicUrl }): Hooks {
    if (!trusted && !allowedHosts && !publicUrl) return {};
    const isTrusted = trusted && addressMatcher(trusted);
    const patterns = allowedHosts?.map((it) => it.toLowerCase());
    const site = publicUrl ? new URL(publicUrl) : undefined;
    return {
      routeStartup({ ctx, response }): void {
        const client = isTrusted && readClientInfo(ctx, isTrusted, headers);
        if (client) overrideRequest(ctx, client);
        if ((isTrusted && !client) || (patterns && !isAllowed(ctx, patterns))) {
          // Not thrown: an error page is an action too, and would build its links from the bad host.
          response.status = 400;
          response.body = 'Bad Request';
          response.end();
        } else if (site) overrideRequest(ctx, { host: site.host, protocol: site.protocol.slice(0, -1) });
      },
    };
  },
});

export default proxy;
