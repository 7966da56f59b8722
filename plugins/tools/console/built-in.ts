import { dbCommands } from '../../services/db/commands.js';
import { maintenanceCommands } from '../../services/maintenance/commands.js';
import { checkPhpGuards, legacyCommands } from '../../zf1/legacy/commands.js';
import type { Command } from './command.js';
import { checkCommand } from './commands/check.js';
import { config } from './commands/config.js';
import { devCommand } from './commands/dev.js';
import { explain } from './commands/explain.js';
import { generateCommand } from './commands/generate.js';
import { newCommand } from './commands/new.js';
import { plugins } from './commands/plugins.js';
import { routes } from './commands/routes.js';
import { run } from './commands/run.js';
import { startCommand } from './commands/start.js';
import { checkDeclarations } from './declarations/check.js';
import type { Project } from './project.js';

/** The commands that every project has, in the order in which the help lists them. */
export const builtInCommands: Readonly<Record<string, Command<Project>>> = {
  new: newCommand,
  generate: generateCommand(),
  dev: devCommand,
  start: startCommand,
  routes,
  plugins,
  config,
  explain,
  check: checkCommand([checkPhpGuards, checkDeclarations]),
  run,
  ...maintenanceCommands,
  ...legacyCommands,
};

/** The commands that every project has, unless its own plugins add commands with their names. */
export const replaceableCommands: Readonly<Record<string, Command>> = dbCommands;
