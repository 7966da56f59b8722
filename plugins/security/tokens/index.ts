import { asFunction } from 'awilix';
import type { Kysely } from 'kysely';
import * as z from 'zod';
import { definePlugin, type Exchange, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { countersService, option, requireSharedStore } from '../../kit/index.js';
import type { TokenTables } from './table.js';
import { Tokens } from './tokens.js';

export { createTokensTable } from './table.js';
export type { IssueOptions, TokenDetails } from './tokens.js';
export type { Tokens };

declare module '../../../kernel/index.js' {
  interface Services {
    /** Issues and checks one-time tokens, for links in mail. */
    tokens: Tokens;
    /** The same service, under a name that no application's own service has. */
    'forecourt:tokens': Tokens;
  }
}

/** Options of the `tokens` plugin. They are the limits of `tokens.throttle()`. */
export interface TokensOptions {
  /** How many links one address may be sent within `window`. 5 by default. */
  maxPerRecipient?: number | string;
  /** How many links one client may request within `window`. 20 by default. */
  maxPerClient?: number | string;
  /** For how many seconds a request for a link counts. 3600 by default. */
  window?: number | string;
}

/** Keeps a URL with a token out of caches and `Referer` headers. */
function send({ ctx, request }: Exchange): void {
  // Parsing the query could throw, and would cost every request.
  const hasToken = /(^|&)token=/.test(request.queryString) || request.routeParams.token !== undefined;
  if (!hasToken || ctx.res.headersSent) return;
  // With `no-referrer`, the page's own form would post `Origin: null`, which `csrf` rejects.
  ctx.res.setHeader('Referrer-Policy', 'strict-origin');
  ctx.res.setHeader('Cache-Control', 'no-store');
}

/** Provides the `tokens` service. To turn it on, export `tokens()` from a file in the application's `plugins` folder. */
export const tokens: PluginFactory<TokensOptions> = definePlugin({
  name: 'tokens',
  requires: ['db'],
  options: z.strictObject({
    maxPerRecipient: option.positive.default(5),
    maxPerClient: option.positive.default(20),
    window: option.positive.default(3600),
  }),
  services(limits) {
    const build = ({ db }: Services): Tokens => new Tokens(db as unknown as Kysely<TokenTables>, limits);
    return {
      tokens: asFunction((services: Services) => services['forecourt:tokens']).singleton(),
      'forecourt:tokens': asFunction(build).singleton(),
      rateCounters: countersService(),
    };
  },
  hooks: (): Hooks => ({
    boot(services) {
      requireSharedStore(services, {
        name: 'The counts of mailed links',
        fix: 'Set resources.redis.url.',
        when: () => services.rateCounters.isInMemory === true,
      });
    },
    send,
  }),
});

export default tokens;
