import * as z from 'zod';
import { definePlugin, ForecourtError, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { defineAnnotation, option, StackIndex } from '../../kit/index.js';
import { isCrossOriginWrite } from './origin.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** Whether this request may write from another origin. The first action decides, unless a plugin sets it earlier. */
    crossOrigin: { allowed?: boolean };
  }
}

/** Lets other origins post to an action or a controller, and to whatever that forwards to or embeds. */
export const allowCrossOrigin = defineAnnotation('allowCrossOrigin');

const isOrigin = (text: string): boolean => URL.parse(text)?.origin === text;
const crossOriginMessage = 'A request from another origin was refused. Send it from a page of this site.';

/** Options of the `csrf` plugin. */
export interface CsrfOptions {
  /** Other origins that may post to the site, as in `https://example.com`. */
  trustedOrigins?: string | readonly string[];
}

/** Protects against cross-site request forgery: rejects unsafe requests that a browser sends from another origin. */
export const csrf: PluginFactory<CsrfOptions> = definePlugin({
  name: 'csrf',
  stackIndex: StackIndex.csrf,
  options: z.strictObject({
    trustedOrigins: option.list
      .refine((list) => list.every(isOrigin), 'expected origins, as in https://example.com')
      .default([]),
  }),
  // Declared here too, so that the plugin boots without the standard dispatcher.
  events: { guard: 'request' },
  exchange: { crossOrigin: () => ({}) },
  hooks: ({ app }, { trustedOrigins }): Hooks => ({
    dispatchLoopStartup({ ctx, response }): void {
      if (!isCrossOriginWrite(ctx, trustedOrigins) || app.plugins.get('dispatcher')?.events?.guard) return;
      // Nothing will raise `guard`, so no action can opt out.
      response.status = 403;
      response.body = crossOriginMessage;
      response.end();
    },
    guard(exchange): void {
      if (!isCrossOriginWrite(exchange.ctx, trustedOrigins)) return;
      exchange.crossOrigin.allowed ??= allowCrossOrigin.of(exchange.target) === true;
      if (exchange.crossOrigin.allowed) return;
      throw new ForecourtError('CROSS_ORIGIN', crossOriginMessage, { status: 403, badInput: true });
    },
  }),
});

export default csrf;
