import * as z from 'zod';
import { definePlugin, type Exchange, type PluginFactory } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

/** Options of the `putHandler` plugin. */
export interface PutHandlerOptions {
  /** More HTTP methods whose body fields become params, such as `PATCH`. */
  methods?: string | readonly string[];
}

/** Copies the fields of a PUT request's body to its params. As in ZF1, it does so again before every dispatch. */
export const putHandler: PluginFactory<PutHandlerOptions> = definePlugin({
  name: 'putHandler',
  options: z.strictObject({ methods: option.list.default([]) }),
  // Declared here too, so that the plugin boots without the standard dispatcher.
  events: { postGuard: 'request' },
  hooks(_, options) {
    const methods = new Set(['PUT', ...options.methods.map((method) => method.toUpperCase())]);
    const isMultipart = (exchange: Exchange): boolean => exchange.peek('uploads')?.fields !== undefined;

    function copyFields(exchange: Exchange): void {
      const { request } = exchange;
      const { body } = request;
      if (typeof body !== 'object' || !body || Symbol.iterator in body || !methods.has(request.method)) return;
      // Multipart fields arrive after the guards, so they must not replace a param that the guards approved.
      // On a REST route the URL names the resource, whatever the body says.
      const routed = exchange.peek('route')?.method === undefined ? undefined : request.routeParams;
      const protectedParams = { ...(isMultipart(exchange) ? request.params : routed), ...request.names };
      for (const [name, value] of Object.entries(body)) {
        if (!Object.hasOwn(protectedParams, name)) request.setParam(name, value);
      }
    }

    return {
      preDispatch: copyFields,
      postGuard(exchange) {
        if (isMultipart(exchange)) copyFields(exchange);
      },
    };
  },
});

export default putHandler;
