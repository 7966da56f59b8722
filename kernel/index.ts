import type { AwilixContainer } from 'awilix';
import type { EventBus, KernelEvents } from './events.js';
import type { KernelExchange } from './exchange.js';
import type { Request } from './http/request.js';
import type { Response } from './http/response.js';
import type { App } from './serving/app.js';

// These are declared in the entry itself: merging into a re-exported interface depends on file order.

/** The singletons in the container. */
export interface Services {
  /** The application. */
  app: App;
  /** The root awilix container. */
  container: AwilixContainer<Services>;
  /** The environment's name, such as `production`. */
  env: string;
  /** Listens to events, and sends notifications. */
  events: EventBus;
}

/** What controllers, helpers and scoped services can ask for: the singletons and the scoped services. */
export interface RequestServices extends Services {
  /** All the state of the current request. */
  exchange: Exchange;
  /** The current request. */
  request: Request;
  /** The current request's response. */
  response: Response;
}

/** Every event, with what its listeners receive. */
export interface Events extends KernelEvents {}

/** All the state of one request. */
export interface Exchange extends KernelExchange {}

/** The action helpers, by name. */
export interface Helpers {}

/** The view helpers, by name. */
export interface ViewHelpers {}

export { environmentOf, type KernelOptions } from './app.js';
export type { Registrations } from './container.js';
export { ForecourtError, nearest, suggest } from './errors.js';
export type { EventBus, Hooks, RequestEvent } from './events.js';
export { NotFoundError, statusOf } from './http/errors.js';
export type { RedirectOptions } from './http/redirect.js';
export type { Destination, Names, Params, Request } from './http/request.js';
export type { Response } from './http/response.js';
export type { PluginStack } from './plugin-stack.js';
export { definePlugin, type Placement, type Plugin, type PluginDefinition, type PluginFactory } from './plugin.js';
export { type App, type CloseOptions, createKernel } from './serving/app.js';
export type { InjectOptions, InjectResult } from './serving/inject.js';
export { runSteps, type Steps } from './steps.js';
