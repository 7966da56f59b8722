import { Worker } from 'node:worker_threads';

/** Sends this process SIGTERM when its parent is gone, and kills it if it still runs `grace` milliseconds later. */
export function exitWithParent(parent: number, grace: number): void {
  // In a thread of its own, so that it works even if the application is stuck in a loop.
  const source = `setInterval(() => {
    if (process.ppid !== ${parent}) setTimeout(() => process.kill(process.pid, 'SIGKILL'), ${grace});
  }, 200)`;
  new Worker(source, { eval: true, execArgv: [] }).unref();
  process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
}
