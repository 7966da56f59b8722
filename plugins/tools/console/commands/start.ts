import { closeOnSignals } from '../../../index.js';
import { printBootWarnings } from '../boot-warnings.js';
import type { Command } from '../command.js';
import { listenOn, portOf, untilExit } from '../dev/address.js';
import type { Project } from '../project.js';
import { workerOptionsOf } from '../workers/options.js';
import { takeAssignment } from '../workers/protocol.js';

export const startCommand: Command<Project> = {
  description: 'serve in production, until SIGTERM or SIGINT',
  options: {
    '-p, --port <port>': 'the port (default: PORT, or 3000)',
    '--host <host>': 'the address to listen on (default: HOST, or 127.0.0.1)',
    '--workers <count>': 'serve in this many processes, or "auto" for one on each core; SIGHUP reloads them',
    '--boot-timeout <ms>': 'how long a worker may take to boot (default: 60000)',
  },
  async run({ options }, project) {
    const address = { port: portOf(options), host: String(options.host || process.env.HOST || '127.0.0.1') };
    // Not NODE_ENV: one left at `development` would show errors to the public.
    const env = (process.env.APPLICATION_ENV = project.given.env || process.env.APPLICATION_ENV || 'production');
    const assignment = takeAssignment();
    if (assignment) return (await import('../workers/worker.js')).serveAsWorker(project, env, address, assignment);
    const workers = workerOptionsOf(options);
    if (workers) return (await import('../workers/primary.js')).serveAsPrimary(project, env, address, workers);

    const app = await project.boot((given) => ({ ...given, env }));
    printBootWarnings(app);
    closeOnSignals(app);
    const origin = await listenOn(address, () => app.listen(address));
    await project.print(`Listening on ${origin} (${env})\n`);
    return untilExit();
  },
};
