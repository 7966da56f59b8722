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
} from './action-helpers/index.js';
export { ajax } from './ajax-guard/index.js';
export { contexts, type ResponseContext } from './context-switch/index.js';
export { methods } from './method-guard/index.js';
export type { ActionStack } from './action-stack/index.js';
export { allowGuests, type AuthAdapter, authorize, type Identity } from './auth/index.js';
export { allowCrossOrigin } from './csrf/index.js';
export { type AppOptions, type Bootstrap, createApp, defineStep, type ModuleParts } from './bootstrap/index.js';
export type { Config, ConfigSections } from './config/index.js';
export { type Annotation, Controller, defineAnnotation, RestController, type Target } from './dispatcher/index.js';
export { ForbiddenError, type HandledError } from './error-handler/index.js';
export { streamBody, UploadedFile, type Uploads } from './input/index.js';
export type { Layout } from './layout/index.js';
export type { Locale } from './locale/index.js';
export type { Page } from './navigation/index.js';
export { deadline } from './request-deadline/index.js';
export { rateLimit } from './rate-limiter/index.js';
export { closeOnSignals } from './signals.js';
export { defineRoute, type Route, type RouteConfig } from './router/index.js';
export { StackIndex } from './stack-index.js';
export { standardPlugins } from './standard.js';
export { element, Markup, type OutputFilter, toHtml, type View, ViewHelper, type ViewModel } from './view/index.js';
export type { ViewRenderer } from './view-renderer/index.js';
