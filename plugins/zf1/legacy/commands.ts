// `forecourt/plugins/legacy/commands`: an entry of its own, as these commands work with the plugin off and with no boot.
import { type AppOptions, readApplication } from '../../index.js';
import type { Command } from '../../tools/console/index.js';

/** The `forecourt legacy …` commands, by name. Each runs with a function that returns the options of `createApp`. */
export const legacyCommands: Readonly<Record<string, Command<{ options(): Promise<AppOptions> }>>> = {
  'legacy status': {
    description: "list which of a ZF1 application's actions are ported, and which are still PHP",
    reports: true,
    async run(_, project) {
      const { legacyStatus } = await import('./status.js');
      // No boot, as the count is also wanted while a missing plugin class stops the boot.
      const application = await readApplication(await project.options(), {
        onError: ({ message }) =>
          console.error(`Only the usual folders were read, as the config cannot be. ${message}`),
      });
      return legacyStatus(application);
    },
  },
};
