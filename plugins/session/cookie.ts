import type { Exchange } from '../../kernel/index.js';
import type { Settings } from './options.js';

/** Browsers drop such a cookie unless it is Secure. */
export const needsSecure = ({ name, cookie_samesite }: Settings): boolean =>
  /^none$/i.test(cookie_samesite) || /^__(host|secure)-/i.test(name);

/** Not through Koa's cookies, which refuse Secure where a proxy has ended the TLS. */
export function sendCookie({ ctx, response }: Exchange, settings: Settings, id: string, maxAge?: number): void {
  const parts = [
    `${settings.name}=${id}`,
    `Path=${settings.cookie_path}`,
    settings.cookie_domain && `Domain=${settings.cookie_domain}`,
    maxAge !== undefined && `Max-Age=${maxAge}`,
    `SameSite=${settings.cookie_samesite}`,
    settings.cookie_httponly && 'HttpOnly',
    (settings.cookie_secure ?? (ctx.secure || needsSecure(settings))) && 'Secure',
  ];
  response.appendHeader('Set-Cookie', parts.filter(Boolean).join('; '));
}
