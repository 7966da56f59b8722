import { randomBytes } from 'node:crypto';
import { asFunction } from 'awilix';
import type { Callable } from '../../../helpers/index.js';
import {
  definePlugin,
  type Exchange,
  ForecourtError,
  type Hooks,
  type PluginFactory,
  type Services,
} from '../../../kernel/index.js';
import { logWarnings, optionalService, requireSharedStore, StackIndex } from '../../kit/index.js';
import { FileStore } from './file-store.js';
import { FlashMessages, FlashMessenger } from './flash.js';
import { MemoryStore } from './memory-store.js';
import { type SessionOptions, type Settings, sessionOptions } from './options.js';
import { RedisStore } from './redis-store.js';
import { Session, type SessionNamespace } from './session.js';
import { SessionState } from './state.js';
import { guarded, type SessionStore, type StoreEntry } from './store.js';
import { warningsOf } from './warnings.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The configured store. Its failures have the status 503. */
    sessionStore: SessionStore;
  }
  interface Exchange {
    /** The visitor's session, which keeps values between requests. */
    readonly session: Session;
  }
  interface Helpers {
    /** Keeps a message in the session to show on a later page, such as after a redirect. */
    flashMessenger: Callable<FlashMessenger>;
  }
  interface ViewHelpers {
    /** Gets the messages from `flashMessenger`, for a template to show. */
    flashMessages: Callable<FlashMessages>;
  }
}

function createStore(services: Services, settings: Settings): SessionStore {
  const redis = optionalService(services, 'redisConnection');
  const { store = redis ? 'redis' : 'files', save_path, max_sessions, url, prefix, timeout } = settings;
  if (settings.store === 'redis' && url !== undefined) return new RedisStore({ url, prefix, timeout });
  if (store === 'redis') {
    if (redis) return new RedisStore({ redis, prefix });
    const message = 'The redis store of "session" has no server. Set resources.redis.url or resources.session.url.';
    throw new ForecourtError('PLUGIN_OPTIONS', message);
  }
  if (store === 'files') return new FileStore(save_path);
  return store === 'memory' ? new MemoryStore(max_sessions) : store;
}

/** Writes an entry that expires in a second, to see that the store takes writes. */
function probe(store: SessionStore): Promise<boolean> {
  return store.swap(randomBytes(32).toString('hex'), undefined, { text: '', expires: Date.now() + 1000 });
}

/** Sends a plain 503. It is too late for the error page, and the response must not report an unsaved success. */
function respondToSaveFailure(exchange: Exchange, error: Error): void {
  const { ctx, response } = exchange;
  if (ctx.headerSent) return exchange.fail(error);
  exchange.report(error);
  response.reset(503);
  response.setHeader('Content-Type', 'text/plain; charset=utf-8');
  response.setHeader('Cache-Control', 'no-store');
  response.body = 'Service Unavailable';
}

/** Keeps values for a visitor between requests. A request that does not use `exchange.session` pays nothing. */
export const session: PluginFactory<SessionOptions> = definePlugin({
  name: 'session',
  stackIndex: StackIndex.session,
  options: sessionOptions,
  services: (settings) => ({
    sessionStore: asFunction((services: Services) =>
      guarded(createStore(services, settings), settings.store === 'memory' ? undefined : settings.timeout),
    )
      .singleton()
      .disposer((store) => store.close?.()),
  }),
  exchange: (settings) => ({
    session: (exchange) => new Session(new SessionState(exchange, settings)),
  }),
  hooks: (_, settings): Hooks => ({
    boot(services) {
      logWarnings(services, warningsOf(settings));
      requireSharedStore(services, {
        name: 'Sessions',
        fix: 'Set resources.session.store = files, or redis.',
        when: () => services.sessionStore.isInMemory === true,
      });
      // The `redis` plugin checks only its own server.
      if (settings.store === 'redis' && settings.url !== undefined)
        optionalService(services, 'healthChecks')?.add('session.redis', () => probe(services.sessionStore));
      optionalService(services, 'actionHelpers')?.add('flashMessenger', FlashMessenger, { fallback: true });
      optionalService(services, 'viewHelpers')?.add('flashMessages', FlashMessages, { fallback: true });
    },
    send(exchange) {
      const used = exchange.peek('session');
      return used && Session.save(used)?.catch((error: Error) => respondToSaveFailure(exchange, error));
    },
  }),
});

export default session;
export { FileStore, MemoryStore, RedisStore };
export type { FlashMessenger, Session, SessionNamespace, SessionOptions, SessionStore, StoreEntry };
