import { ForecourtError } from '../../../kernel/index.js';
import { formatTable } from '../../kit/index.js';
import type { Command } from '../../tools/console/index.js';
import type { ApiToken, ApiTokens } from './tokens.js';

const expiryOf = ({ expiresAt }: ApiToken): string => expiresAt?.toISOString().replace(/\.\d+/, '') ?? 'never';

function secondsOf(days: unknown): number | null | undefined {
  if (days === undefined) return undefined;
  if (days === 'never') return null;
  if (typeof days === 'string' && /^[1-9]\d*$/.test(days)) return Number(days) * 86_400;
  throw new ForecourtError('ARGUMENT_INVALID', `--days got ${JSON.stringify(days)}. Give whole days, or "never".`);
}

/** The `forecourt api-tokens` commands, by name. */
export function tokenCommands(tokens: ApiTokens): Record<string, Command> {
  const create: Command = {
    description: 'make a bearer token for a user, and show it once',
    arguments: '<user-id>',
    options: {
      '--name <text>': 'what the token is for',
      '--scope <scope...>': 'a scope that the token has',
      '--days <days>': 'days until it expires, or "never"',
    },
    reports: true,
    async run({ args: [userId = ''], options: { name, scope, days } }) {
      const options = {
        name: name as string | undefined,
        scopes: scope as string[] | undefined,
        ttl: secondsOf(days),
      };
      const data = await tokens.create(userId, options);
      return {
        data,
        text: `${data.secret}\nCopy it now, as it is not stored. Id: ${data.id}. Expires: ${expiryOf(data)}.`,
      };
    },
  };

  const list: Command = {
    description: "list a user's bearer tokens",
    arguments: '<user-id>',
    reports: true,
    async run({ args: [userId = ''] }) {
      const data = await tokens.list(userId);
      if (data.length === 0) return { data, text: 'The user has no tokens.' };
      const rows = data.map((token) => [token.id, token.name, token.scopes.join(' '), expiryOf(token)]);
      return { data, text: formatTable([['Id', 'Name', 'Scopes', 'Expires'], ...rows]) };
    },
  };

  const revoke: Command = {
    description: 'revoke a bearer token of a user, or "all" of them',
    arguments: '<user-id> <token-id>',
    reports: true,
    async run({ args: [userId = '', id = ''] }) {
      const revoked = id === 'all' ? await tokens.revokeAll(userId) : Number(await tokens.revoke(userId, id));
      if (revoked === 0 && id !== 'all')
        throw new ForecourtError(
          'ARGUMENT_INVALID',
          'The user has no token with that id. See "forecourt api-tokens list".',
        );
      return { data: { revoked }, text: `Revoked ${revoked} ${revoked === 1 ? 'token' : 'tokens'}.` };
    },
  };

  return { 'api-tokens create': create, 'api-tokens list': list, 'api-tokens revoke': revoke };
}
