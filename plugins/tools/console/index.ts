import { asFunction } from 'awilix';
import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { ConsoleCommands, type FileGenerator } from './command.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Where plugins add commands, checks and generators to `forecourt`. */
    consoleCommands: ConsoleCommands;
  }
}

const scaffold: FileGenerator = {
  description: 'add a table with pages that list, show, add, edit and delete its rows',
  arguments: '[name] [fields...]',
  options: { '--from-table [table]': 'read the fields from an existing table' },
  run: async (input, services) => (await import('./scaffold/resource/generator.js')).generateScaffold(input, services),
};

const auth: FileGenerator = {
  description: 'add accounts, with pages to sign up, log in and reset a password',
  run: async (input, services) => (await import('./scaffold/accounts/generator.js')).generateAuth(input, services),
};

/** Lets plugins add commands, checks and generators to `forecourt`. */
const consolePlugin: PluginFactory<Record<string, never>> = definePlugin({
  name: 'console',
  options: z.strictObject({}),
  services: { consoleCommands: asFunction(() => new ConsoleCommands()).singleton() },
  hooks: () => ({
    boot({ consoleCommands }) {
      consoleCommands.addGenerator('scaffold', scaffold, { fallback: true });
      consoleCommands.addGenerator('auth', auth, { fallback: true });
    },
  }),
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
