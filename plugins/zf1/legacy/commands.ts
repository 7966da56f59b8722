// `forecourt/plugins/legacy/commands`: an entry of its own, as these commands work with the plugin off and with no boot.
import { toPath } from '../../../views/index.js';
import { type App, type AppOptions, readApplication } from '../../index.js';
import { shortPath } from '../../kit/index.js';
import type { Command, Finding } from '../../tools/console/index.js';
import { mayHavePhp } from './status/has-php.js';

/** The application that a command is about. */
interface Project {
  /** Returns the options of `createApp`. */
  options(): Promise<AppOptions>;
  /** Boots the application, with its warnings on standard error and not in its log. */
  bootUnlogged(): Promise<App>;
}

/** The `forecourt legacy …` commands, by name. */
export const legacyCommands: Readonly<Record<string, Command<Project>>> = {
  'legacy status': {
    description: "list which of a ZF1 application's actions are ported, and what PHP does around them",
    reports: true,
    async run(_, project) {
      const { legacyStatus } = await import('./status/status.js');
      // No boot, as the count is also wanted while a missing plugin class stops the boot.
      const application = await readApplication(await project.options(), {
        onError: ({ message }) =>
          console.error(`Only the usual folders were read, as the config cannot be. ${message}`),
      });
      return legacyStatus(application);
    },
  },
  'legacy convert': {
    description: 'write a .liquid template beside each .phtml one',
    arguments: '[paths...]',
    options: {
      '--force': 'replace .liquid files that exist',
      '--dry-run': 'report, and write nothing',
      '--escape': 'also escape what PHP printed with a bare echo',
    },
    reports: true,
    async run({ args, options }, project) {
      const { legacyConvert } = await import('./convert/command.js');
      return legacyConvert(
        args.length > 0 ? args : [shortPath(toPath((await project.options()).root ?? '.')) || '.'],
        options,
      );
    },
  },
  'legacy compare': {
    description: 'ask PHP and Forecourt for the same pages, and show how they differ',
    arguments: '[url...]',
    options: {
      '--log <file...>': 'take URLs from an access log, plain or gzipped',
      '--crawl': 'follow the links of ported pages',
      '--exclude <pattern...>': 'never request these paths, as in /admin or */edit/*',
      '--ignore <selector...>': "a CSS selector, or a JSON path such as '$.items[*].id'",
      '--cookie <cookie...>': "a cookie for both sides, as in 'PHPSESSID=abc123'",
      '--origin <url>': 'the scheme and host that both sides see',
      '--limit <pages>': 'the most pages to compare (default: 200)',
      '--timeout <ms>': 'the time for one response (default: 30000)',
      '--report <file>': 'also write an HTML report',
    },
    reports: true,
    async run(input, project) {
      const { legacyCompare } = await import('./compare/command.js');
      return legacyCompare(input, await project.bootUnlogged());
    },
  },
};

/** The part of `forecourt check` that finds the PHP which no longer runs around Forecourt's actions. */
export async function checkPhpGuards(app: App, project: Project): Promise<Finding[]> {
  // The reader of PHP is loaded only for an application that may have some.
  if (!mayHavePhp(app)) return [];
  const { checkGuards } = await import('./status/check.js');
  return checkGuards(app, await readApplication(await project.options()));
}
