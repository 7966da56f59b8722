import { asValue } from 'awilix';
import * as z from 'zod';
import { definePlugin, ForecourtError, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { option, optionalService, StackIndex } from '../../kit/index.js';
import { contexts } from './annotation.js';
import { ContextSwitch } from './context-switch.js';
import { type ResponseContext, ResponseContexts } from './registry.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The formats that actions can respond in, such as `json` and `xml`. Add your own here. */
    responseContexts: ResponseContexts;
  }
  interface Exchange {
    /** Selects this request's response format, and tells which one is in use. */
    readonly contextSwitch: ContextSwitch;
  }
}

export interface ContextSwitchOptions {
  /** The parameter that names a context. `format` by default. */
  param?: string;
  /** Further contexts, by name. */
  contexts?: Readonly<Record<string, ResponseContext>>;
}

const context = z.strictObject({
  type: option.text,
  accepts: option.list.optional(),
  serialize: option.callback<ResponseContext['serialize']>().optional(),
  fail: option.callback<ResponseContext['fail']>().optional(),
});

function checkAnnotations(services: Services, registry: ResponseContexts): void {
  for (const target of optionalService(services, 'dispatcher')?.targets ?? []) {
    try {
      for (const it of contexts.of(target)?.names ?? []) registry.get(it);
    } catch (error) {
      const { detail } = error as ForecourtError;
      throw new ForecourtError('CONTEXT_INVALID', `${target.Controller.name}.${target.method}: ${detail}`);
    }
  }
}

/** Lets an action that has `@contexts()` respond with JSON, XML or another format in place of its page. */
export const contextSwitch: PluginFactory<ContextSwitchOptions> = definePlugin({
  name: 'contextSwitch',
  stackIndex: StackIndex.contextSwitch,
  enforces: ['contexts'],
  options: z.strictObject({
    param: option.text.default('format'),
    contexts: z.record(option.text, context).default({}),
  }),
  // Declared here too, so that the plugin boots without the standard dispatcher.
  events: { postGuard: 'request' },
  services(options) {
    const registry = new ResponseContexts();
    for (const [it, definition] of Object.entries(options.contexts)) registry.add(it, definition);
    return { responseContexts: asValue(registry) };
  },
  exchange: ({ param }) => ({ contextSwitch: (exchange) => new ContextSwitch(exchange, param) }),
  hooks: ({ responseContexts }): Hooks => ({
    postBoot: (services) => checkAnnotations(services, responseContexts),
    preDispatch(exchange) {
      if (exchange.response.exceptions.length > 0 && exchange.peek('unguarded'))
        exchange.contextSwitch.beginErrorAction();
    },
    postGuard(exchange) {
      const { target } = exchange;
      const supported = target?.exists ? responseContexts.offerOf(target, target) : undefined;
      if ((supported || exchange.peek('contextSwitch')) && !exchange.isBranch) exchange.contextSwitch.begin(supported);
    },
    postDispatch: (exchange) => (exchange.peek('contextSwitch')?.current ? exchange.contextSwitch.finish() : undefined),
    send(exchange) {
      const { response, escaped, ctx } = exchange;
      if (response.exceptions.length > 0 && !escaped && !ctx.headerSent) exchange.contextSwitch.respondToError();
    },
  }),
});

export default contextSwitch;
export type { ContextOptions } from './annotation.js';
export type { Data } from './data.js';
export type { Failure } from './failure.js';
export { type ContextSwitch, contexts, type ResponseContext, type ResponseContexts };
