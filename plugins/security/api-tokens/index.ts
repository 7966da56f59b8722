import { aliasTo, asFunction, asValue } from 'awilix';
import * as z from 'zod';
import {
  definePlugin,
  type Exchange,
  ForecourtError,
  type PluginFactory,
  type Services,
} from '../../../kernel/index.js';
import { option, optionalService, StackIndex } from '../../kit/index.js';
import { Bearer, hasBearer, requireScopes } from './bearer.js';
import { tokenCommands } from './token-commands.js';
import { tableGenerator } from './migration.js';
import { ApiTokens, maxTtl } from './tokens.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Makes, lists and revokes bearer tokens. */
    apiTokens: ApiTokens;
  }
  interface Exchange {
    /** The request's bearer token: `await exchange.bearer.token()`. */
    readonly bearer: Bearer;
  }
}

/** Options of the `apiTokens` plugin. */
export interface ApiTokensOptions {
  /** The table of tokens. `api_tokens` by default. */
  table?: string;
  /** Seconds until a new token expires, unless it is given its own expiry. 90 days by default. */
  ttl?: number | string;
}

const options = z.strictObject({
  table: z
    .string()
    .regex(/^\w{1,50}$/, 'expected up to 50 letters, digits and underscores')
    .default('api_tokens'),
  ttl: option.integer.pipe(z.int().min(1).max(maxTtl)).default(90 * 86_400),
});

/** The name under which other plugins find the service, even if an application has its own `apiTokens`. */
const serviceName = 'forecourt:apiTokens';
const tokensOf = ({ container }: Pick<Services, 'container'>): ApiTokens => container.resolve<ApiTokens>(serviceName);

/** Identifies API clients by `Authorization: Bearer` tokens, and enforces `@requireScopes()`. */
export const apiTokens: PluginFactory<ApiTokensOptions> = definePlugin({
  name: 'apiTokens',
  stackIndex: StackIndex.apiTokens,
  requires: ['auth', 'dispatcher'],
  enforces: ['requireScopes'],
  options,
  services: (settings) => ({
    [serviceName]: asFunction((services: Services) => new ApiTokens(services, settings)).singleton(),
    apiTokens: aliasTo(serviceName),
    'forecourt:bearerIdentity': asValue((exchange: Exchange) =>
      hasBearer(exchange) ? exchange.bearer.identity() : undefined,
    ),
  }),
  exchange: { bearer: (exchange) => new Bearer(exchange, tokensOf(exchange.services)) },
  hooks: (_, { table }) => ({
    boot(services) {
      const commands = optionalService(services, 'consoleCommands');
      commands?.addGenerator('api-tokens', tableGenerator(table), { fallback: true });
      for (const [name, command] of Object.entries(tokenCommands(tokensOf(services))))
        commands?.add(name, command, { fallback: true });
    },
    postBoot({ container }) {
      if (container.hasRegistration('forecourt:identityRefresher')) return;
      const message = `"apiTokens" cannot look up a token's user. Set resources.authTable.refresh, or register a "forecourt:identityRefresher" service.`;
      throw new ForecourtError('PLUGIN_MISSING', message);
    },
    guard(exchange) {
      const scopes = requireScopes.allOf(exchange.target).flat();
      return scopes.length > 0 || hasBearer(exchange) ? exchange.bearer.guard([...new Set(scopes)]) : undefined;
    },
  }),
});

export default apiTokens;
export { requireScopes };
export type { ApiToken, NewTokenOptions, VerifiedToken } from './tokens.js';
export type { ApiTokens, Bearer };
