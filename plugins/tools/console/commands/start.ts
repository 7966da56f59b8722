import { closeOnSignals } from '../../../index.js';
import { printBootWarnings } from '../boot-warnings.js';
import type { Command } from '../command.js';
import { listenOn, portOf, untilExit } from '../dev/address.js';
import type { Project } from '../project.js';

export const startCommand: Command<Project> = {
  description: 'serve in production, until SIGTERM or SIGINT',
  options: {
    '-p, --port <port>': 'the port (default: PORT, or 3000)',
    '--host <host>': 'the address to listen on (default: HOST, or 127.0.0.1)',
  },
  async run({ options }, project) {
    const address = { port: portOf(options), host: String(options.host || process.env.HOST || '127.0.0.1') };
    // Not NODE_ENV: one left at `development` would show errors to the public.
    const env = (process.env.APPLICATION_ENV = project.given.env || process.env.APPLICATION_ENV || 'production');
    const app = await project.boot((given) => ({ ...given, env }));
    printBootWarnings(app);
    closeOnSignals(app);
    const origin = await listenOn(address, () => app.listen(address));
    await project.print(`Listening on ${origin} (${env})\n`);
    return untilExit();
  },
};
