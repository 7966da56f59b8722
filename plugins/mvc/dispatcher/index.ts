import { asFunction } from 'awilix';
import * as z from 'zod';
import { definePlugin, type Names, type PluginFactory, runSteps } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { dispatch, type Outcome } from './run-action.js';
import { Dispatcher, type DispatcherSettings } from './dispatcher.js';
import type { Target } from './target.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Holds the modules and their controllers, and resolves names to actions. */
    dispatcher: Dispatcher;
  }
  interface Events {
    /** Checks access before a controller is built, and again if `init` changes the action. Throw or forward to deny. */
    guard: Exchange;
    /** Raised each time the guards approve an action. Read input here that only an approved request may send. */
    postGuard: Exchange;
  }
  interface Exchange {
    /** The action that the latest dispatch resolved to, with its controller class and annotations. */
    target: Target | undefined;
    /** How the latest dispatch went, or `undefined` before the first. */
    outcome: Outcome | undefined;
    /** Lets the next dispatch skip the guards if it is for exactly these names. For error handlers. */
    unguarded: Readonly<Names> | undefined;
  }
}

export type DispatcherOptions = Partial<DispatcherSettings>;

const delimiter = z.string().regex(/^[^a-zA-Z\d/]+$/, 'expected punctuation other than "/"');

const options = z
  .strictObject({
    defaultModule: option.text.default('default'),
    defaultController: option.text.default('index'),
    defaultAction: option.text.default('index'),
    wordDelimiter: z.union([delimiter, z.array(delimiter).min(1).readonly()]).default(['-', '.']),
    pathDelimiter: delimiter.default('_'),
    controllerDirectoryName: option.text.default('controllers'),
    useDefaultControllerAlways: option.flag.default(false),
    useCaseSensitiveActions: option.flag.default(false),
  })
  .refine(({ wordDelimiter, pathDelimiter }) => ![wordDelimiter].flat().includes(pathDelimiter), {
    path: ['pathDelimiter'],
    error: 'it is a word delimiter as well',
  });

const unset = (): undefined => undefined;

/** Finds the action that the request names, has the guards approve it, and runs its controller. */
export const dispatcher: PluginFactory<DispatcherOptions> = definePlugin({
  name: 'dispatcher',
  stackIndex: StackIndex.dispatcher,
  options,
  events: { guard: 'request', postGuard: 'request' },
  services: (settings) => ({ dispatcher: asFunction(() => new Dispatcher(settings)).singleton() }),
  exchange: {
    target: unset,
    outcome: unset,
    unguarded: unset,
    isDispatchable:
      ({ services, request }) =>
      () =>
        services.dispatcher.isDispatchable(request.names),
  },
  hooks: ({ dispatcher, app }) => ({
    postBoot: () => dispatcher.checkAnnotations(app.plugins),
    routeStartup({ request }) {
      request.canonicalise = dispatcher.canonicalise;
    },
    dispatch: (exchange) => runSteps(dispatch(exchange, dispatcher)),
  }),
});

export default dispatcher;
export { type Annotation, type AnnotationDecorator, type AnnotationKind, defineAnnotation } from '../../kit/index.js';
export { Controller, type ControllerClass, isControllerClass } from './controller.js';
export { runGuards } from './guard.js';
export { RestController } from './rest-controller.js';
export type { Dispatcher, Target };
