import { asFunction, definePlugin } from 'forecourt';
import * as z from 'zod';
import { AuditTrail } from './trail.js';

const readOnlyMethods = ['GET', 'HEAD', 'OPTIONS'];

export default definePlugin({
  name: 'audit',
  // An INI file gives every value as text.
  options: z.object({ keep: z.coerce.number().int().positive().default(200) }),
  events: { 'audit:entry': 'notification' },
  services: ({ keep }) => ({ auditTrail: asFunction(({ events }) => new AuditTrail(events, keep)).singleton() }),
  hooks: ({ auditTrail, modules }) => ({
    boot: () =>
      modules.add('audit', {
        directory: new URL('./module', import.meta.url),
        public: new URL('./public', import.meta.url),
      }),
    send({ ctx, response }) {
      // The query and the body are left out, as they may hold secrets.
      if (!readOnlyMethods.includes(ctx.method))
        auditTrail.record({ method: ctx.method, path: ctx.path, status: response.status });
    },
  }),
});
