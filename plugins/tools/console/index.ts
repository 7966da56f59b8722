import { asFunction } from 'awilix';
import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { ConsoleCommands } from './command.js';

declare module '../../../kernel/index.js' {
  interface Services {
    consoleCommands: ConsoleCommands;
  }
}

/** Lets plugins add commands to `forecourt`. */
const consolePlugin: PluginFactory<Record<string, never>> = definePlugin({
  name: 'console',
  options: z.strictObject({}),
  services: { consoleCommands: asFunction(() => new ConsoleCommands()).singleton() },
});

export default consolePlugin;
export type { Command, CommandInput, CommandResult } from './command.js';
export { consolePlugin as console, type ConsoleCommands };
