import type { Services } from '../../../kernel/index.js';

interface TokenStore {
  revokeAll(userId: string | number): Promise<unknown>;
}

const stores = ['forecourt:tokens', 'forecourt:apiTokens'];

/** Ends a user's one-time tokens and bearer tokens, and emits `auth:revoked`. One store's failure spares no other. */
export async function revokeTokens({ container, events }: Services, userId: string | number): Promise<void> {
  const results = await Promise.allSettled(
    stores
      .filter((name) => container.hasRegistration(name))
      .map(async (name) => container.resolve<TokenStore>(name).revokeAll(userId)),
  );
  events.emit('auth:revoked', { userId });
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
