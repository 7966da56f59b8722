import { asFunction } from 'awilix';
import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { ConsoleCommands } from './command.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Where plugins add commands, checks and generators to `forecourt`. */
    consoleCommands: ConsoleCommands;
  }
}

/** Lets plugins add commands, checks and generators to `forecourt`. */
const consolePlugin: PluginFactory<Record<string, never>> = definePlugin({
  name: 'console',
  options: z.strictObject({}),
  services: { consoleCommands: asFunction(() => new ConsoleCommands()).singleton() },
});

export default consolePlugin;
export type {
  AddOptions,
  Check,
  Command,
  CommandInput,
  CommandResult,
  FileGenerator,
  Finding,
  GeneratorInput,
  GeneratorResult,
} from './command.js';
export { consolePlugin as console, type ConsoleCommands };
