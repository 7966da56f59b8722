import type { PluginFactory } from '../../kernel/index.js';
import type { acl } from '../acl/index.js';
import type { actionStack } from '../action-stack/index.js';
import type { ajaxGuard } from '../ajax-guard/index.js';
import type { assets } from '../assets/index.js';
import type { auth } from '../auth/index.js';
import type { authTable } from '../auth-table/index.js';
import type { canonical } from '../canonical/index.js';
import type { console } from '../console/index.js';
import type { contextSwitch } from '../context-switch/index.js';
import type { csrf } from '../csrf/index.js';
import type { db } from '../db/index.js';
import type { devTools } from '../dev-tools/index.js';
import type { dispatcher } from '../dispatcher/index.js';
import type { errorHandler } from '../error-handler/index.js';
import type { fallback } from '../fallback/index.js';
import type { health } from '../health/index.js';
import type { input } from '../input/index.js';
import type { layout } from '../layout/index.js';
import type { legacy } from '../legacy/index.js';
import type { locale } from '../locale/index.js';
import type { log } from '../log/index.js';
import type { maintenance } from '../maintenance/index.js';
import type { methodGuard } from '../method-guard/index.js';
import type { navigation } from '../navigation/index.js';
import type { proxy } from '../proxy/index.js';
import type { putHandler } from '../put-handler/index.js';
import type { rateLimiter } from '../rate-limiter/index.js';
import type { redis } from '../redis/index.js';
import type { requestDeadline } from '../request-deadline/index.js';
import type { router } from '../router/index.js';
import type { securityHeaders } from '../security-headers/index.js';
import type { session } from '../session/index.js';
import type { staticFiles } from '../static-files/index.js';
import type { view } from '../view/index.js';
import type { viewRenderer } from '../view-renderer/index.js';
import type { xmlService } from '../xml-service/index.js';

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
