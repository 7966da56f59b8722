// `forecourt/plugins/legacy/commands`: an entry of its own, as these commands work with the plugin off and with no boot.
import type { AppOptions } from '../../index.js';
import type { Command } from '../../tools/console/index.js';

/** The `forecourt legacy …` commands, by name. Each runs with a function that returns the options of `createApp`. */
export const legacyCommands: Readonly<Record<string, Command<{ options(): Promise<AppOptions> }>>> = {
  'legacy status': {
    description: "list which of a ZF1 application's actions are ported, and which are still PHP",
    reports: true,
    run: async (_, project) => (await import('./status.js')).legacyStatus(await project.options()),
  },
};
