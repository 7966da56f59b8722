import type { AwilixContainer } from 'awilix';
import type { App } from './app.js';
import type { EventBus, KernelEvents } from './events.js';
import type { KernelExchange } from './exchange.js';
import type { Request } from './http/request.js';
import type { Response } from './http/response.js';

// These are declared in the entry itself: merging into a re-exported interface depends on file order.

/** The singletons in the container. */
export interface Services {
  app: App;
  container: AwilixContainer<Services>;
  env: string;
  events: EventBus;
}

/** What controllers, helpers and scoped services can ask for: the singletons and the scoped services. */
export interface RequestServices extends Services {
  exchange: Exchange;
  request: Request;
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

export { type App, createKernel, environmentOf, type KernelOptions } from './app.js';
export type { CloseOptions } from './close-timeout.js';
export type { Registrations } from './container.js';
export { ForecourtError, NotFoundError, nearest, statusOf, suggest } from './errors.js';
export type { EventBus, Hooks, RequestEvent } from './events.js';
export type { InjectOptions, InjectResult } from './serving/inject.js';
export { definePlugin, type Placement, type Plugin, type PluginDefinition, type PluginFactory } from './plugin.js';
export type { RedirectOptions } from './http/redirect.js';
export type { Destination, Names, Params, Request } from './http/request.js';
export type { Response } from './http/response.js';
export type { PluginStack } from './plugin-stack.js';
export { runSteps, type Steps } from './steps.js';
