import { asFunction } from 'awilix';
import * as z from 'zod';
import { definePlugin, type Exchange, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { type HealthCheck, HealthChecks, type HealthReport } from './checks.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The checks behind the health probes. Add your own with `add()`. */
    healthChecks: HealthChecks;
  }
}

/** Options of the `health` plugin. */
export interface HealthOptions {
  /** The path of the liveness probe. `/health/live` by default. */
  livePath?: string;
  /** The path of the readiness probe. `/health/ready` by default. */
  readyPath?: string;
  /** The timeout for each check, in milliseconds. 1000 by default. */
  timeout?: number;
}

const urlPath = z.string().regex(/^\/[\w./~%-]*$/, 'expected a path that begins with /');

const options = z
  .strictObject({
    livePath: urlPath.default('/health/live'),
    readyPath: urlPath.default('/health/ready'),
    timeout: option.milliseconds.default(1000),
  })
  .refine((it) => it.livePath !== it.readyPath, { path: ['readyPath'], error: 'it is the livePath as well' });

function sendReport({ response }: Exchange, report: HealthReport): void {
  response.status = report.status === 'ok' ? 200 : 503;
  response.setHeader('Content-Type', 'application/json; charset=utf-8');
  response.setHeader('Cache-Control', 'no-store');
  response.body = JSON.stringify(report);
  response.end();
}

/** Responds to liveness and readiness probes, before every other plugin. */
export const health: PluginFactory<HealthOptions> = definePlugin({
  name: 'health',
  stackIndex: StackIndex.health,
  options,
  services: ({ timeout }) => ({
    healthChecks: asFunction((services: Services) => new HealthChecks(services, timeout)).singleton(),
  }),
  hooks: ({ healthChecks }, { livePath, readyPath }): Hooks => ({
    routeStartup(exchange) {
      const { path, method } = exchange.request;
      if ((path !== livePath && path !== readyPath) || (method !== 'GET' && method !== 'HEAD')) return undefined;
      const probe = path === livePath ? healthChecks.liveness() : healthChecks.readiness();
      return probe.then((report) => sendReport(exchange, report));
    },
  }),
});

export default health;
export type { HealthCheck, HealthChecks, HealthReport };
