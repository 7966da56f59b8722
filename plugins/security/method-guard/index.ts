import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { StackIndex } from '../../kit/index.js';
import { checkRequest, methods } from './annotation.js';
import { checkMethod, refuseLateOverride } from './guard.js';

/** Enforces `@methods()`. */
export const methodGuard: PluginFactory<Record<string, never>> = definePlugin({
  name: 'methodGuard',
  stackIndex: StackIndex.methodGuard,
  enforces: ['methods'],
  options: z.strictObject({}),
  // Declared here too, so that the plugin boots without the standard dispatcher.
  events: { guard: 'request', postGuard: 'request' },
  hooks: () => ({ guard: checkMethod, postGuard: refuseLateOverride }),
});

export default methodGuard;
export { checkMethod, checkRequest, methods };
