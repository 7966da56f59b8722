import { asFunction } from 'awilix';
import {
  definePlugin,
  type Exchange,
  type Hooks,
  type PluginFactory,
  type Registrations,
  type Services,
} from '../../../kernel/index.js';
import { optionalService, requireSharedStore, StackIndex } from '../../kit/index.js';
import { failureHooks } from './failure.js';
import { LegacyIdentities } from './identity.js';
import { type LegacyOptions, type LegacySettings, legacyOptions } from './options.js';
import { Ownership } from './unported-actions.js';
import { ProxyRequest } from './proxy-request.js';
import { Site } from './site.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** @internal */
    legacySite: Site;
  }
  interface Exchange {
    /** @internal Why the request could not be passed on. */
    legacyFailure: Error | undefined;
  }
}

function services(settings: LegacySettings): Registrations {
  const { url, identityUrl } = settings;
  const legacySite = asFunction(() => new Site(url))
    .singleton()
    .disposer((site) => site.close());
  if (identityUrl === undefined) return { legacySite };
  const identitySource = asFunction((all: Services) => {
    // A logout clears the cache only in the process that passes it on.
    if (settings.identityTtl > 0)
      requireSharedStore(all, { name: "The cache of PHP's logins", fix: 'Set resources.legacy.identityTtl = 0.' });
    return new LegacyIdentities(all.legacySite, settings, identityUrl);
  });
  return { legacySite, identitySource: identitySource.singleton() };
}

function hooks({ dispatcher, legacySite, container }: Services, settings: LegacySettings): Hooks {
  const ownership = new Ownership(dispatcher);
  const source = optionalService({ container }, 'identitySource');

  async function proxyToPhp(exchange: Exchange): Promise<void> {
    // PHP validates the input itself, so the input plugin's errors do not apply.
    if (exchange.peek('inputError')) exchange.inputError = undefined;
    if (exchange.peek('uploadStage')) exchange.uploadStage = undefined;
    // Slow PHP is a 504 after this plugin's own timeout.
    if ('liftDeadline' in exchange) exchange.liftDeadline();
    const forget = (): void => (source instanceof LegacyIdentities ? source.forget(exchange) : undefined);
    try {
      await new ProxyRequest(exchange, settings).run(legacySite, forget);
      exchange.response.end();
    } catch (error) {
      exchange.legacyFailure = error as Error;
      throw error;
    } finally {
      // Again, because PHP writes its session when the script ends, even if no response arrived.
      forget();
    }
  }

  return {
    ...failureHooks,
    error: ({ error, exchange }) => exchange && ownership.handleError(exchange, error),
    routeShutdown: (exchange) => ownership.restrictDispatchable(exchange),
    // Not sooner: the middleware after Forecourt is asked first, and then the maintenance plugin.
    dispatchLoopStartup: (exchange) => (ownership.belongsToPhp(exchange) ? proxyToPhp(exchange) : undefined),
    ...(dispatcher.settings.useDefaultControllerAlways && {
      guard: (exchange) => ownership.rejectDefaultController(exchange),
    }),
  };
}

/** Passes whatever Forecourt has no action for to the PHP site, and shares that site's login. */
export const legacy: PluginFactory<LegacyOptions> = definePlugin({
  name: 'legacy',
  stackIndex: StackIndex.legacy,
  requires: ['dispatcher'],
  after: ['proxy', 'maintenance', 'rateLimiter'],
  options: legacyOptions,
  services,
  exchange: { legacyFailure: () => undefined },
  hooks,
});

export default legacy;
export type { LegacyOptions };
