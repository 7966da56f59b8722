import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../kernel/index.js';
import { names } from '../option-types.js';

export interface PutHandlerOptions {
  /** Methods to treat like PUT, such as `PATCH`. */
  methods?: string | readonly string[];
}

/** Makes the fields of a PUT's body params. As in ZF1, it sets them again before every pass. */
export const putHandler: PluginFactory<PutHandlerOptions> = definePlugin({
  name: 'putHandler',
  options: z.strictObject({ methods: names.default([]) }),
  hooks(_, options) {
    const methods = new Set(['PUT', ...options.methods.map((method) => method.toUpperCase())]);
    return {
      preDispatch({ request }) {
        const { body } = request;
        if (typeof body !== 'object' || !body || Symbol.iterator in body || !methods.has(request.method)) return;
        for (const [name, value] of Object.entries(body)) {
          if (!Object.hasOwn(request.names, name)) request.setParam(name, value);
        }
      },
    };
  },
});

export default putHandler;
