import type { PluginFactory } from '../../../kernel/index.js';
import type { acl } from '../../security/acl/index.js';
import type { actionStack } from '../../mvc/action-stack/index.js';
import type { ajaxGuard } from '../../security/ajax-guard/index.js';
import type { assets } from '../../pages/assets/index.js';
import type { auth } from '../../security/auth/index.js';
import type { authTable } from '../../security/auth-table/index.js';
import type { canonical } from '../../http/canonical/index.js';
import type { console } from '../../tools/console/index.js';
import type { contextSwitch } from '../../pages/context-switch/index.js';
import type { csrf } from '../../security/csrf/index.js';
import type { db } from '../../services/db/index.js';
import type { devTools } from '../../tools/dev-tools/index.js';
import type { dispatcher } from '../../mvc/dispatcher/index.js';
import type { errorHandler } from '../../mvc/error-handler/index.js';
import type { fallback } from '../../mvc/fallback/index.js';
import type { health } from '../../services/health/index.js';
import type { input } from '../../http/input/index.js';
import type { layout } from '../../pages/layout/index.js';
import type { legacy } from '../../zf1/legacy/index.js';
import type { locale } from '../../pages/locale/index.js';
import type { log } from '../../services/log/index.js';
import type { maintenance } from '../../services/maintenance/index.js';
import type { methodGuard } from '../../security/method-guard/index.js';
import type { navigation } from '../../pages/navigation/index.js';
import type { proxy } from '../../http/proxy/index.js';
import type { putHandler } from '../../mvc/put-handler/index.js';
import type { rateLimiter } from '../../security/rate-limiter/index.js';
import type { redis } from '../../services/redis/index.js';
import type { requestDeadline } from '../../http/request-deadline/index.js';
import type { router } from '../../mvc/router/index.js';
import type { securityHeaders } from '../../security/security-headers/index.js';
import type { session } from '../../security/session/index.js';
import type { staticFiles } from '../../http/static-files/index.js';
import type { view } from '../../pages/view/index.js';
import type { viewRenderer } from '../../pages/view-renderer/index.js';
import type { xmlService } from '../../pages/xml-service/index.js';

interface Placing {
  /** `false` removes the plugin. */
  enabled?: boolean;
  stackIndex?: number;
  /** The package or file whose default export makes the plugin. */
  package?: string;
}

/** A plugin's options, where those of `Extra` add to or replace its own. */
type Resource<Factory, Extra = object> =
  Factory extends PluginFactory<infer Options> ? (Omit<Options, keyof Extra> & Extra & Placing) | boolean : never;

/** An option that can also name the file that holds it. */
type OrFile<Factory, Key extends string> =
  Factory extends PluginFactory<infer Options> ? { [Name in Key]?: Options[Name & keyof Options] | string } : never;

type Folders = string | readonly string[] | Readonly<Record<string, string>>;

/** Each plugin's options, under its name. Those of other plugins are checked only at boot. */
interface Resources {
  readonly acl?: Resource<typeof acl>;
  readonly actionStack?: Resource<typeof actionStack>;
  readonly ajaxGuard?: Resource<typeof ajaxGuard>;
  readonly assets?: Resource<typeof assets>;
  readonly auth?: Resource<typeof auth>;
  readonly authTable?: Resource<typeof authTable>;
  readonly canonical?: Resource<typeof canonical>;
  readonly console?: Resource<typeof console>;
  readonly contextSwitch?: Resource<typeof contextSwitch>;
  readonly csrf?: Resource<typeof csrf>;
  readonly db?: Resource<typeof db>;
  readonly devTools?: Resource<typeof devTools>;
  readonly dispatcher?: Resource<typeof dispatcher>;
  readonly errorHandler?: Resource<typeof errorHandler>;
  readonly fallback?: Resource<typeof fallback>;
  readonly health?: Resource<typeof health>;
  readonly input?: Resource<typeof input>;
  readonly layout?: Resource<typeof layout, { layoutPath?: Folders }>;
  readonly legacy?: Resource<typeof legacy>;
  readonly locale?: Resource<typeof locale, { force?: boolean }>;
  readonly log?: Resource<typeof log>;
  readonly maintenance?: Resource<typeof maintenance>;
  readonly methodGuard?: Resource<typeof methodGuard>;
  readonly navigation?: Resource<typeof navigation, OrFile<typeof navigation, 'pages'>>;
  readonly proxy?: Resource<typeof proxy>;
  readonly putHandler?: Resource<typeof putHandler>;
  readonly rateLimiter?: Resource<typeof rateLimiter>;
  readonly redis?: Resource<typeof redis>;
  readonly requestDeadline?: Resource<typeof requestDeadline>;
  readonly router?: Resource<typeof router, OrFile<typeof router, 'routes'>>;
  readonly securityHeaders?: Resource<typeof securityHeaders>;
  readonly session?: Resource<typeof session>;
  readonly staticFiles?: Resource<typeof staticFiles>;
  readonly view?: Resource<typeof view, { helperPath?: Folders; scriptPath?: Folders; encoding?: string }>;
  readonly viewRenderer?: Resource<typeof viewRenderer>;
  readonly xmlService?: Resource<typeof xmlService>;
  readonly [other: string]: object | boolean | string | undefined;
}

/** An application's config. Keys besides these are its own. */
export interface Config {
  readonly resources?: Resources;
  /** A file or package to register in the container, under each name. */
  readonly services?: Readonly<Record<string, string | ServiceConfig>>;
  /** Further files, which this one wins over. */
  readonly config?: string | readonly string[];
  readonly [own: string]: unknown;
}

export interface ServiceConfig {
  readonly module: string;
  /** The default export by default. */
  readonly export?: string;
  /** `singleton` by default. */
  readonly lifetime?: 'singleton' | 'scoped' | 'transient';
}

/** The type of a config file with a section for each environment. */
export type ConfigSections = Readonly<Record<string, Config & { readonly _extends?: string }>>;
