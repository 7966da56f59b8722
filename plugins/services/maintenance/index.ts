import { asFunction } from 'awilix';
import { definePlugin, ForecourtError, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { actionPath, requireSharedStore, StackIndex } from '../../kit/index.js';
import { requestHooks, type RequestState } from './request-hooks.js';
import { Maintenance, type MaintenanceStatus } from './maintenance.js';
import { type MaintenanceOptions, maintenanceOptions } from './options.js';
import { type Downtime, fileStore, type MaintenanceStore, memoryStore, redisStore } from './store.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Takes the site down for maintenance and brings it back up. */
    maintenance: Maintenance;
    /** Stores whether the site is down. Register your own to share that between machines. */
    maintenanceStore: MaintenanceStore;
  }
  interface Exchange {
    /** @internal */
    maintenanceState: RequestState | undefined;
  }
}

function createStore(services: Services, file: string | undefined): MaintenanceStore {
  if (services.container.hasRegistration('redisConnection')) return redisStore(services.redisConnection);
  if (file !== undefined) return fileStore(file);
  const fix = 'Set resources.maintenance.file, or resources.redis.url.';
  requireSharedStore(services, { name: 'The maintenance switch', fix });
  return memoryStore();
}

/** Responds with a 503 while the site is down for maintenance. */
export const maintenance: PluginFactory<MaintenanceOptions> = definePlugin({
  name: 'maintenance',
  stackIndex: StackIndex.maintenance,
  requires: ['dispatcher'],
  after: ['proxy', 'staticFiles'],
  options: maintenanceOptions,
  services: (settings) => ({
    maintenanceStore: asFunction((services: Services) => createStore(services, settings.file)).singleton(),
    maintenance: asFunction((services: Services) => new Maintenance(services, settings)).singleton(),
  }),
  exchange: { maintenanceState: () => undefined },
  hooks({ maintenance, container }, settings): Hooks {
    if (settings.allowedRoles.length > 0 && !container.hasRegistration('authGuard'))
      throw new ForecourtError('PLUGIN_MISSING', '"maintenance" cannot know roles without "auth". Register it.');
    let timer: NodeJS.Timeout | undefined;
    return {
      ...requestHooks(maintenance, settings),
      async boot() {
        await maintenance.status();
        timer = setInterval(() => void maintenance.status(), settings.pollInterval).unref();
      },
      postBoot({ dispatcher }) {
        const names = settings.action && dispatcher.canonicalise(settings.action);
        if (!names || dispatcher.isDispatchable(names)) return;
        const message = `Correct maintenance.action: there is no action ${actionPath(names)}.`;
        throw new ForecourtError('PLUGIN_OPTIONS', message);
      },
      close: () => clearInterval(timer),
    };
  },
});

export default maintenance;
export type { Downtime, Maintenance, MaintenanceOptions, MaintenanceStatus, MaintenanceStore };
