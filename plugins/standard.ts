import type { Plugin, PluginFactory } from '../kernel/index.js';
import { acl } from './acl/index.js';
import { actionHelpers } from './action-helpers/index.js';
import { actionStack } from './action-stack/index.js';
import { assets } from './assets/index.js';
import { auth } from './auth/index.js';
import { authTable } from './auth-table/index.js';
import { console as consolePlugin } from './console/index.js';
import { contextSwitch } from './context-switch/index.js';
import { csrf } from './csrf/index.js';
import { db } from './db/index.js';
import { dispatcher } from './dispatcher/index.js';
import { errorHandler } from './error-handler/index.js';
import { input } from './input/index.js';
import { layout } from './layout/index.js';
import { locale } from './locale/index.js';
import { log } from './log/index.js';
import { methodGuard } from './method-guard/index.js';
import { navigation } from './navigation/index.js';
import { proxy } from './proxy/index.js';
import { putHandler } from './put-handler/index.js';
import { requestDeadline } from './request-deadline/index.js';
import { rateLimiter } from './rate-limiter/index.js';
import { router } from './router/index.js';
import { securityHeaders } from './security-headers/index.js';
import { session } from './session/index.js';
import { staticFiles } from './static-files/index.js';
import { view } from './view/index.js';
import { viewRenderer } from './view-renderer/index.js';

/** The stack that `createApp` starts from, in running order. */
export function standardPlugins(): Plugin[] {
  return [
    log(),
    proxy(),
    router(),
    dispatcher(),
    view(),
    actionHelpers(),
    viewRenderer(),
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
    assets(),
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
  ajaxGuard: () => import('./ajax-guard/index.js'),
  canonical: () => import('./canonical/index.js'),
  fallback: () => import('./fallback/index.js'),
  legacy: () => import('./legacy/index.js'),
  health: () => import('./health/index.js'),
  maintenance: () => import('./maintenance/index.js'),
  redis: () => import('./redis/index.js'),
  xmlService: () => import('./xml-service/index.js'),
};
