import * as z from 'zod';
import { definePlugin, ForecourtError, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { StackIndex } from '../../kit/index.js';
import { type AjaxOptions, ajax } from './annotation.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal Whether an XMLHttpRequest has reached an action with `@ajax()`, which may then forward anywhere. */
    ajaxAccepted: boolean;
  }
}

/** Allows XMLHttpRequests only to actions with `@ajax()`, and enforces `@ajax({ only: true })`. */
export const ajaxGuard: PluginFactory<Record<string, never>> = definePlugin({
  name: 'ajaxGuard',
  stackIndex: StackIndex.ajaxGuard,
  enforces: ['ajax'],
  options: z.strictObject({}),
  exchange: { ajaxAccepted: () => false },
  hooks: (): Hooks => ({
    guard(exchange) {
      const { target, request, ctx } = exchange;
      if (!target?.exists || exchange.isBranch) return;
      // The response depends on this header, so caches must keep the two responses apart.
      ctx.vary('X-Requested-With');
      const mark = ajax.of(target);
      if (request.isXmlHttpRequest) {
        if ((exchange.ajaxAccepted ||= mark !== undefined)) return;
        const message = `An XMLHttpRequest asked for ${target.Controller.name}.${target.method ?? 'actionMissing'}. If it may, mark that with @ajax().`;
        throw new ForecourtError('AJAX_UNSUPPORTED', message, { status: 501 });
      }
      if (!mark?.only) return;
      const message = 'This address is only for scripts. Send the header X-Requested-With: XMLHttpRequest.';
      throw new ForecourtError('AJAX_REQUIRED', message, { status: 400, badInput: true });
    },
  }),
});

export default ajaxGuard;
export { type AjaxOptions, ajax };
