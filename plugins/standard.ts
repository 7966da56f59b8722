import type { Plugin, PluginFactory } from '../kernel/index.js';
import { acl } from './security/acl/index.js';
import { actionHelpers } from './mvc/action-helpers/index.js';
import { actionStack } from './mvc/action-stack/index.js';
import { assets } from './pages/assets/index.js';
import { auth } from './security/auth/index.js';
import { authTable } from './security/auth-table/index.js';
import { cache } from './services/cache/index.js';
import { console as consolePlugin } from './tools/console/index.js';
import { contextSwitch } from './pages/context-switch/index.js';
import { csrf } from './security/csrf/index.js';
import { db } from './services/db/index.js';
import { dispatcher } from './mvc/dispatcher/index.js';
import { errorHandler } from './mvc/error-handler/index.js';
import { forms } from './pages/forms/index.js';
import { input } from './http/input/index.js';
import { layout } from './pages/layout/index.js';
import { locale } from './pages/locale/index.js';
import { log } from './services/log/index.js';
import { mail } from './services/mail/index.js';
import { methodGuard } from './security/method-guard/index.js';
import { navigation } from './pages/navigation/index.js';
import { paginator } from './pages/paginator/index.js';
import { proxy } from './http/proxy/index.js';
import { putHandler } from './mvc/put-handler/index.js';
import { requestDeadline } from './http/request-deadline/index.js';
import { rateLimiter } from './security/rate-limiter/index.js';
import { router } from './mvc/router/index.js';
import { securityHeaders } from './security/security-headers/index.js';
import { session } from './security/session/index.js';
import { staticFiles } from './http/static-files/index.js';
import { view } from './pages/view/index.js';
import { viewRenderer } from './pages/view-renderer/index.js';

/** The stack that `createApp` starts from, in running order. */
export function standardPlugins(): Plugin[] {
  return [
    log(),
    proxy(),
    router(),
    dispatcher(),
    view(),
    cache(),
    actionHelpers(),
    viewRenderer(),
    mail(),
    staticFiles(),
    rateLimiter(),
    input(),
    contextSwitch(),
    methodGuard(),
    csrf(),

    auth(),
    acl(),
    consolePlugin(),
    db(),
    authTable(),
    locale(),
    navigation(),
    paginator(),
    assets(),
    forms(),
    putHandler(),
    actionStack(),
    layout(),
    errorHandler(),
    session(),
    securityHeaders(),
    requestDeadline(),
  ];
}

/** The plugins that join the stack, and are loaded, only once the config has `resources.<name>`. */
export const optionalPlugins: Readonly<Record<string, () => Promise<{ default: PluginFactory<never> }>>> = {
  ajaxGuard: () => import('./security/ajax-guard/index.js'),
  apiTokens: () => import('./security/api-tokens/index.js'),
  cachemanager: () => import('./services/cachemanager/index.js'),
  canonical: () => import('./http/canonical/index.js'),
  compression: () => import('./http/compression/index.js'),
  cors: () => import('./http/cors/index.js'),
  etag: () => import('./http/etag/index.js'),
  fallback: () => import('./mvc/fallback/index.js'),
  legacy: () => import('./zf1/legacy/index.js'),
  health: () => import('./services/health/index.js'),
  maintenance: () => import('./services/maintenance/index.js'),
  multidb: () => import('./services/db/multidb.js'),
  redis: () => import('./services/redis/index.js'),
  translate: () => import('./pages/translate/index.js'),
  xmlService: () => import('./pages/xml-service/index.js'),
};

/** The names of the built-in plugins that are off until the config turns them on. */
export const optionalPluginNames: readonly string[] = Object.keys(optionalPlugins);
