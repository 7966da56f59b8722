export { aliasTo, asClass, asFunction, asValue } from 'awilix';
export {
  type App,
  type CloseOptions,
  definePlugin,
  type Destination,
  type Events,
  type Exchange,
  ForecourtError,
  type Helpers,
  type Hooks,
  type Names,
  NotFoundError,
  type Params,
  type Plugin,
  type Request,
  type RequestServices,
  type Response,
  type Services,
  type ViewHelpers,
} from '../kernel/index.js';
export {
  ActionHelper,
  type Callable,
  type ServerEvent,
  type Validated,
  ValidationError,
} from './mvc/action-helpers/index.js';
export { ajax } from './security/ajax-guard/index.js';
export { contexts, type ResponseContext } from './pages/context-switch/index.js';
export { methods } from './security/method-guard/index.js';
export type { ActionStack } from './mvc/action-stack/index.js';
export { allowGuests, type AuthAdapter, authorize, type Identity } from './security/auth/index.js';
export { type Cache, cachePage } from './services/cache/index.js';
export type { CacheManager } from './services/cachemanager/index.js';
export { allowCrossOrigin } from './security/csrf/index.js';
export {
  type AppOptions,
  type Bootstrap,
  createApp,
  defineStep,
  type ModuleParts,
} from './application/bootstrap/index.js';
export type { ApplicationFolders, PartFolders } from './application/bootstrap/application-folders.js';
export {
  type ApplicationInfo,
  type ControllerInfo,
  readApplication,
} from './application/bootstrap/read-application.js';
export type { Config, ConfigSections } from './application/config/index.js';
export { type Annotation, Controller, defineAnnotation, RestController, type Target } from './mvc/dispatcher/index.js';
export { ForbiddenError, type HandledError } from './mvc/error-handler/index.js';
export { cors, type CorsPolicy } from './http/cors/policy.js';
export { streamBody, UploadedFile, type Uploads } from './http/input/index.js';
export { defineForm, type Form, type FormDefinition, type FormField } from './pages/forms/index.js';
export type { Layout } from './pages/layout/index.js';
export type { Locale } from './pages/locale/index.js';
export type { Page } from './pages/navigation/index.js';
export type { Paginated } from './pages/paginator/index.js';
export type { Mail, MailMessage, SentMail } from './services/mail/index.js';
export { deadline } from './http/request-deadline/index.js';
export { rateLimit } from './security/rate-limiter/index.js';
export { closeOnCrash, hasCrashed } from './application/crashes.js';
export { closeOnSignals } from './application/signals.js';
export { defineRoute, type Route, type RouteConfig } from './mvc/router/index.js';
export { StackIndex } from './kit/index.js';
export { optionalPluginNames, standardPlugins } from './standard.js';
export {
  element,
  Markup,
  type OutputFilter,
  toHtml,
  type View,
  ViewHelper,
  type ViewModel,
} from './pages/view/index.js';
export type { ViewRenderer } from './pages/view-renderer/index.js';
