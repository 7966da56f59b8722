import cluster from 'node:cluster';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ForecourtError } from '../../../../kernel/index.js';
import type { CommandResult } from '../command.js';
import { type Address, listenOn } from '../dev/address.js';
import type { Project } from '../project.js';
import type { WorkerOptions } from './options.js';
import { Pool } from './pool.js';
import { releaseFinder } from './release.js';

/** Tries the address before anything boots. It also settles port 0, which would change whenever no worker listened. */
async function tryAddress(address: Address): Promise<{ origin: string; port: number }> {
  const server = createServer();
  const origin = await listenOn(address, () => once(server.listen(address), 'listening').then(() => server));
  const { port } = server.address() as AddressInfo;
  server.close().closeAllConnections();
  return { origin, port };
}

/** Reloads on SIGHUP, once `started` has resolved. Signals that come during a reload lead to one more. */
function reloadOnSignal(pool: Pool, started: Promise<unknown>): void {
  let last = started;
  let isQueued = false;
  process.on('SIGHUP', () => {
    if (isQueued) return;
    isQueued = true;
    last = last.then(() => {
      isQueued = false;
      return pool.reload();
    });
  });
}

/** Runs the workers of `forecourt start --workers` until SIGTERM or SIGINT. It loads none of the application. */
export async function serveAsPrimary(
  project: Project,
  env: string,
  address: Address,
  options: WorkerOptions,
): Promise<CommandResult> {
  if (!cluster.isPrimary) {
    const message =
      '--workers was given to a process that is a worker itself. Remove it, or turn off the cluster mode of your process manager.';
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
  // One worker needs no balancing. It accepts for itself, so no connection is left with the primary if it crashes.
  if (options.count === 1) cluster.schedulingPolicy = cluster.SCHED_NONE;
  const { origin, port } = await tryAddress(address);
  const args = ['start', `--port=${port}`, `--host=${address.host}`, `--env=${env}`];
  const pool = new Pool(options, args, releaseFinder(project.given.app));

  const stopped = new Promise<boolean>((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => pool.isStopping || resolve(pool.stop()));
  });
  async function start(): Promise<boolean> {
    const failure = await pool.start();
    if (pool.isStopping) return true;
    if (failure === undefined) {
      await project.print(`Listening on ${origin} (${env}, ${options.count} worker${options.count > 1 ? 's' : ''})\n`);
      return true;
    }
    console.error(failure);
    await pool.stop();
    return false;
  }
  const started = start();
  reloadOnSignal(pool, started);
  return { exitCode: (await started) && (await stopped) ? 0 : 1 };
}
