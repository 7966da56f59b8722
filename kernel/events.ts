import type { Events, Exchange, Plugin, Services } from './index.js';

export interface KernelEvents {
  /** Once for each plugin, when it joins the app. The place to add routes, modules, helpers and templates. */
  boot: Services;
  /** Once for each plugin, when all that joined with it have booted. The place to check what they added. */
  postBoot: Services;
  /** Whenever the stack changes, with all request listeners in running order. A tool may wrap them, or add its own. */
  wrapListeners: { event: RequestEvent; plugin: Plugin; listener: (exchange: Exchange) => unknown }[];
  /** Before routing. The request names no module, controller or action yet. */
  routeStartup: Exchange;
  /** The router sets the request's names and params. */
  route: Exchange;
  /** After routing. When this ends, a request with no action goes to the host's next middleware. */
  routeShutdown: Exchange;
  /** Once, before the first pass. */
  dispatchLoopStartup: Exchange;
  /** Opens every pass. A forward or an error starts the next pass as soon as all listeners have run. */
  preDispatch: Exchange;
  /** The dispatcher runs the action. */
  dispatch: Exchange;
  /** After every dispatch, a failed one too. A forward asks for another pass. */
  postDispatch: Exchange;
  /** Once, after the last pass. */
  dispatchLoopShutdown: Exchange;
  /** Exactly once, however the lifecycle ended, before anything is written. */
  send: Exchange;
  /** Once for each plugin, in reverse order, when it leaves or the app closes. */
  close: Services;
  /** A notification of each error that the kernel catches. */
  error: { error: Error; exchange?: Exchange };
}

/** A `request` event is awaited and carries the exchange. A `notification` is not awaited. */
export type EventKind = 'request' | 'notification';

export const kernelEvents: Record<keyof KernelEvents | '*', EventKind | 'app'> = {
  boot: 'app',
  postBoot: 'app',
  wrapListeners: 'app',
  routeStartup: 'request',
  route: 'request',
  routeShutdown: 'request',
  dispatchLoopStartup: 'request',
  preDispatch: 'request',
  dispatch: 'request',
  postDispatch: 'request',
  dispatchLoopShutdown: 'request',
  send: 'request',
  close: 'app',
  error: 'notification',
  '*': 'notification',
};

export type RequestEvent = { [Name in keyof Events]: Events[Name] extends Exchange ? Name : never }[keyof Events];

/** Listeners by event. `*` hears every event but is never awaited. */
export type Hooks = { [Name in keyof Events]?: (payload: Events[Name]) => unknown } & {
  '*'?: (event: keyof Events, payload: unknown) => unknown;
};

export type Listener = (...args: unknown[]) => unknown;

/** The `events` service. */
export interface EventBus {
  /** Adds a listener among the plugins that have no index, and returns the function that removes it. */
  on<Name extends keyof Hooks>(event: Name, listener: NonNullable<Hooks[Name]>): () => void;
  /** Sends a notification. What a listener throws is reported, and never reaches the sender. */
  emit<Name extends keyof Events>(event: Name, payload: Events[Name]): void;
}
