import type { Command } from './command.js';
import type { Project } from './project.js';

/** The commands that every project has, in the order in which the help lists them. */
export const builtInCommands: Readonly<Record<string, Command<Project>>> = {};
