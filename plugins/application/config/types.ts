import type { PluginFactory } from '../../../kernel/index.js';
import type { acl } from '../../security/acl/index.js';
import type { actionStack } from '../../mvc/action-stack/index.js';
import type { ajaxGuard } from '../../security/ajax-guard/index.js';
import type { assets } from '../../pages/assets/index.js';
import type { auth } from '../../security/auth/index.js';
import type { authTable } from '../../security/auth-table/index.js';
import type { canonical } from '../../http/canonical/index.js';
import type { compression } from '../../http/compression/index.js';
import type { console } from '../../tools/console/index.js';
import type { contextSwitch } from '../../pages/context-switch/index.js';
import type { csrf } from '../../security/csrf/index.js';
import type { db } from '../../services/db/index.js';
import type { devTools } from '../../tools/dev-tools/index.js';
import type { dispatcher } from '../../mvc/dispatcher/index.js';
import type { errorHandler } from '../../mvc/error-handler/index.js';
import type { etag } from '../../http/etag/index.js';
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
  /** The plugin's position in the stack. Lower indexes run first. */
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
  /** The options of the `acl` plugin. */
  readonly acl?: Resource<typeof acl>;
  /** The options of the `actionStack` plugin. */
  readonly actionStack?: Resource<typeof actionStack>;
  /** The options of the `ajaxGuard` plugin. */
  readonly ajaxGuard?: Resource<typeof ajaxGuard>;
  /** The options of the `assets` plugin. */
  readonly assets?: Resource<typeof assets>;
  /** The options of the `auth` plugin. */
  readonly auth?: Resource<typeof auth>;
  /** The options of the `authTable` plugin. */
  readonly authTable?: Resource<typeof authTable>;
  /** The options of the `canonical` plugin. */
  readonly canonical?: Resource<typeof canonical>;
  /** The options of the `compression` plugin. */
  readonly compression?: Resource<typeof compression>;
  /** The options of the `console` plugin. */
  readonly console?: Resource<typeof console>;
  /** The options of the `contextSwitch` plugin. */
  readonly contextSwitch?: Resource<typeof contextSwitch>;
  /** The options of the `csrf` plugin. */
  readonly csrf?: Resource<typeof csrf>;
  /** The options of the `db` plugin. */
  readonly db?: Resource<typeof db>;
  /** The options of the `devTools` plugin. */
  readonly devTools?: Resource<typeof devTools>;
  /** The options of the `dispatcher` plugin. */
  readonly dispatcher?: Resource<typeof dispatcher>;
  /** The options of the `errorHandler` plugin. */
  readonly errorHandler?: Resource<typeof errorHandler>;
  /** The options of the `etag` plugin. */
  readonly etag?: Resource<typeof etag>;
  /** The options of the `fallback` plugin. */
  readonly fallback?: Resource<typeof fallback>;
  /** The options of the `health` plugin. */
  readonly health?: Resource<typeof health>;
  /** The options of the `input` plugin. */
  readonly input?: Resource<typeof input>;
  /** The options of the `layout` plugin. */
  readonly layout?: Resource<typeof layout, { layoutPath?: Folders }>;
  /** The options of the `legacy` plugin. */
  readonly legacy?: Resource<typeof legacy>;
  /** The options of the `locale` plugin. */
  readonly locale?: Resource<typeof locale, { force?: boolean }>;
  /** The options of the `log` plugin. */
  readonly log?: Resource<typeof log>;
  /** The options of the `maintenance` plugin. */
  readonly maintenance?: Resource<typeof maintenance>;
  /** The options of the `methodGuard` plugin. */
  readonly methodGuard?: Resource<typeof methodGuard>;
  /** The options of the `navigation` plugin. */
  readonly navigation?: Resource<typeof navigation, OrFile<typeof navigation, 'pages'>>;
  /** The options of the `proxy` plugin. */
  readonly proxy?: Resource<typeof proxy>;
  /** The options of the `putHandler` plugin. */
  readonly putHandler?: Resource<typeof putHandler>;
  /** The options of the `rateLimiter` plugin. */
  readonly rateLimiter?: Resource<typeof rateLimiter>;
  /** The options of the `redis` plugin. */
  readonly redis?: Resource<typeof redis>;
  /** The options of the `requestDeadline` plugin. */
  readonly requestDeadline?: Resource<typeof requestDeadline>;
  /** The options of the `router` plugin. */
  readonly router?: Resource<typeof router, OrFile<typeof router, 'routes'>>;
  /** The options of the `securityHeaders` plugin. */
  readonly securityHeaders?: Resource<typeof securityHeaders>;
  /** The options of the `session` plugin. */
  readonly session?: Resource<typeof session>;
  /** The options of the `staticFiles` plugin. */
  readonly staticFiles?: Resource<typeof staticFiles>;
  /** The options of the `view` plugin. */
  readonly view?: Resource<typeof view, { helperPath?: Folders; scriptPath?: Folders; encoding?: string }>;
  /** The options of the `viewRenderer` plugin. */
  readonly viewRenderer?: Resource<typeof viewRenderer>;
  /** The options of the `xmlService` plugin. */
  readonly xmlService?: Resource<typeof xmlService>;
  readonly [other: string]: object | boolean | string | undefined;
}

/** An application's config. Keys besides these are its own. */
export interface Config {
  /** Each plugin's options, under its name. */
  readonly resources?: Resources;
  /** A file or package to register in the container, under each name. */
  readonly services?: Readonly<Record<string, string | ServiceConfig>>;
  /** Further files, which this one wins over. */
  readonly config?: string | readonly string[];
  readonly [own: string]: unknown;
}

export interface ServiceConfig {
  /** The file or package that exports the service. */
  readonly module: string;
  /** The name of the export. The default export is used without it. */
  readonly export?: string;
  /** How long an instance lives. `singleton` by default. */
  readonly lifetime?: 'singleton' | 'scoped' | 'transient';
}

/** The type of a config file with a section for each environment. */
export type ConfigSections = Readonly<Record<string, Config & { readonly _extends?: string }>>;
