import cluster from 'node:cluster';
import { type App, ForecourtError } from '../../../../kernel/index.js';
import { asValue, closeOnSignals, hasCrashed } from '../../../index.js';
import { bootWarningsOf, type MemoryStoreUse } from '../../../kit/index.js';
import { printBootWarnings } from '../boot-warnings.js';
import type { CommandResult } from '../command.js';
import { type Address, listenOn, untilExit } from '../dev/address.js';
import { exitWithParent } from '../exit-with-parent.js';
import { failureOf } from '../failure.js';
import type { Project } from '../project.js';
import { type Assignment, killDelay, type Order, type Report, stopTimeout } from './protocol.js';

const report = (message: Report): Promise<unknown> => new Promise((resolve) => process.send?.(message, resolve));

function checkStoresAreShared(stores: readonly MemoryStoreUse[], count: number): void {
  if (count === 1) return;
  const lines = new Set(stores.filter((it) => it.when?.() ?? true).map(({ name, fix }) => `  ${name}: ${fix}`));
  if (lines.size === 0) return;
  const summary = `Each of the ${count} workers would have its own copy of what follows. Share it, or give --workers 1.`;
  throw new ForecourtError('STORE_NOT_SHARED', [summary, ...lines].join('\n'));
}

/**
 * Waits for a reply from the primary. A connection that it handed over just as the port closed arrives before that, and
 * Node gives it back for another worker. Exiting sooner would leave that client waiting for ever.
 */
function returnLateConnections(): Promise<void> {
  return new Promise((resolve) => {
    if (!process.connected) return resolve();
    process
      .once('disconnect', resolve)
      .on('message', (order: Order | null) => order?.forecourt === 'exit' && resolve());
    void report({ forecourt: 'closed' });
  });
}

function obeyPrimary(app: App): void {
  closeOnSignals({
    close(options) {
      void report({ forecourt: 'closing' });
      return app.close(options).finally(returnLateConnections);
    },
  });
  process.on('message', (order: Order | null) => {
    if (order?.forecourt !== 'close') return;
    // The signal's listener waits for this same closing, reports a failure, and exits.
    app.close(order.options).catch(() => {});
    process.emit('SIGTERM', 'SIGTERM');
  });
  process.on('uncaughtExceptionMonitor', () => hasCrashed() && void report({ forecourt: 'crashed' }));
}

/** Boots and serves the application in one of the processes of `forecourt start --workers`. */
export async function serveAsWorker(
  project: Project,
  env: string,
  address: Address,
  { primary, count, printsWarnings }: Assignment,
): Promise<CommandResult> {
  // Otherwise Node exits at once if the primary is killed, in the middle of requests.
  if (cluster.worker) cluster.worker.exitedAfterDisconnect = true;
  exitWithParent(primary, stopTimeout + killDelay);
  // A SIGHUP for the whole process group is meant for the primary.
  process.on('SIGHUP', () => {});
  try {
    const stores: MemoryStoreUse[] = [];
    const app = await project.boot((given) => ({
      ...given,
      env,
      services: { ...given.services, 'forecourt:memoryStores': asValue(stores) },
    }));
    checkStoresAreShared(stores, count);
    if (printsWarnings) printBootWarnings(app);
    else bootWarningsOf(app).end();
    obeyPrimary(app);
    await listenOn(address, () => app.listen(address));
  } catch (error) {
    await report({ forecourt: 'failed', reason: failureOf(error).error });
    return { exitCode: 1 };
  }
  await report({ forecourt: 'ready' });
  return untilExit();
}
