// `forecourt/plugins/maintenance/commands`: a separate entry, as these commands are listed even with the plugin off.
import { type App, ForecourtError } from '../../../kernel/index.js';
import type { AppOptions } from '../../index.js';
import { requireService } from '../../kit/index.js';
import type { Command } from '../../tools/console/index.js';
import type { Maintenance } from './index.js';

interface Project {
  /** Boots the application with changed options, and keeps its output off standard output. */
  bootQuietly(change: (options: AppOptions) => AppOptions): Promise<App>;
}

/** Boots without bootstrap steps, so that the commands work while the database is down. */
async function maintenanceOf(project: Project): Promise<Maintenance> {
  return requireService(await project.bootQuietly((options) => ({ ...options, steps: [] })), 'maintenance');
}

const down: Command<Project> = {
  description: 'take the site down for maintenance',
  options: { '--retry-after <seconds>': 'when clients should come back', '--message <text>': 'what visitors are told' },
  reports: true,
  async run({ options: { retryAfter, message } }, project) {
    if (retryAfter !== undefined && !/^[1-9]\d*$/.test(String(retryAfter)))
      throw new ForecourtError('ARGUMENT_INVALID', `--retry-after got "${String(retryAfter)}". Give whole seconds.`);
    const downtime = {
      retryAfter: retryAfter === undefined ? undefined : Number(retryAfter),
      message: message as string | undefined,
    };
    const data = await (await maintenanceOf(project)).down(downtime);
    return { data, text: `The site is down. Visitors are told: ${data.message}` };
  },
};

const up: Command<Project> = {
  description: 'end maintenance',
  reports: true,
  async run(_, project) {
    const data = await (await maintenanceOf(project)).up();
    if (!data.active) return { data, text: 'The site is up.' };
    return {
      data,
      text: 'The site stays down, as the config has resources.maintenance.active. Turn that off, and restart.',
      exitCode: 1,
    };
  },
};

/** The `forecourt down` and `forecourt up` commands, by name. */
export const maintenanceCommands: Readonly<Record<string, Command<Project>>> = { down, up };
