import type { Command } from '../command.js';
import { portOf } from '../dev/address.js';
import { isChecker, serveAsChecker } from '../dev/checker.js';
import { isChild, serveAsChild } from '../dev/child.js';
import type { Project } from '../project.js';

export const devCommand: Command<Project> = {
  description: 'serve for development, and reload code, templates and the browser on every change',
  options: {
    '-p, --port <port>': 'the port (default: PORT, or 3000)',
    '--host <host>': 'the address to listen on (default: 127.0.0.1)',
  },
  async run({ options }, project) {
    const env = project.given.env || 'development';
    if (isChecker()) return serveAsChecker(project);
    if (isChild()) return serveAsChild(project, env);
    const address = { port: portOf(options), host: String(options.host || '127.0.0.1') };
    const { develop } = await import('../dev/parent.js');
    await develop(project, env, address);
  },
};
