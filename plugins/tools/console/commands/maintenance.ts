import { ForecourtError } from '../../../../kernel/index.js';
import type { Maintenance } from '../../../services/maintenance/index.js';
import type { Command } from '../command.js';
import type { Project } from '../project.js';
import { requireService } from '../require-service.js';

/** With no bootstrap steps, as the database may be the reason. */
async function maintenanceOf(project: Project): Promise<Maintenance> {
  return requireService(await project.bootQuietly((options) => ({ ...options, steps: [] })), 'maintenance');
}

export const down: Command<Project> = {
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

export const up: Command<Project> = {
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
