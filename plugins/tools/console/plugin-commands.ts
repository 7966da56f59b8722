import { dirname } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { optionalService } from '../../kit/index.js';
import { builtInCommands, replaceableCommands } from './built-in.js';
import type { Command } from './command.js';
import { bootForTypes, typesCommand } from './commands/types.js';
import { declaredCommands } from './declared-commands.js';
import type { Project } from './project.js';

type Commands = [name: string, command: Command<Project>][];

/** What the command line was asked for, as far as it can be told before the commands are known. */
export interface Invocation {
  /** The first word of the command. Absent for the list of commands. */
  readonly word: string | undefined;
  readonly secondWord: string | undefined;
  readonly isHelp: boolean;
  /** `--help --boot` */
  readonly mayBoot: boolean;
}

const firstWord = (name: string): string | undefined => name.split(' ')[0];
const hasWord = (commands: readonly [string, unknown][], word: string): boolean =>
  commands.some(([name]) => firstWord(name) === word);
const isBuiltIn = (word: string | undefined): boolean =>
  Object.keys(builtInCommands).some((it) => firstWord(it) === word);

async function booted(project: Project): Promise<Commands> {
  const { services } = await project.bootQuietly();
  const all = [...(optionalService(services, 'consoleCommands')?.all ?? [])];
  return all.map(([name, command]) => [name, { ...command, run: (input) => command.run(input, services) }]);
}

/** These only fill the help, and are never run. */
function fromSource(project: Project): Commands {
  const location = project.find();
  if (location === undefined) return [];
  // With `--app .`, the folder above is no part of the project.
  const declared = declaredCommands(location === process.cwd() ? location : dirname(location));
  return [...declared].map(([name, command]) => [name, { ...command, run() {} }]);
}

/**
 * Boots for a command that works on the schema, if the project has migrations and no such command of its own. Any other
 * command gets the whole application, as only that shows every command of its plugins.
 */
async function bootIfForSchema(project: Project, name: string): Promise<void> {
  if (!name.startsWith('db ') || name === 'db seed' || !Object.hasOwn(replaceableCommands, name)) return;
  if (fromSource(project).some(([own]) => own === name || own === 'db')) return;
  const app = await project.bootWithoutSteps().catch(() => undefined);
  if (!app || !optionalService(app, 'forecourt:migrations')?.files.length) await project.close();
}

/** Boots as `types` needs it, unless the project has a command of that name, which gets the usual environment. */
async function bootIfForTypes(project: Project, word: string | undefined): Promise<void> {
  if (word !== 'types' || hasWord(fromSource(project), word)) return;
  const app = await bootForTypes(project);
  if (hasWord([...(optionalService(app, 'consoleCommands')?.all ?? [])], word)) await project.close();
}

/** Returns the replaceable commands that none of `own` replaces. */
function notReplaced(project: Project, own: Commands): Commands {
  return Object.entries(replaceableCommands)
    .filter(([name]) => !own.some(([it]) => it === name || it === firstWord(name)))
    .map(([name, command]) => [
      name,
      { ...command, run: async (input) => command.run(input, (await project.bootQuietly()).services) },
    ]);
}

async function find(project: Project, { word, secondWord, isHelp, mayBoot }: Invocation): Promise<Commands> {
  if (isBuiltIn(word)) return [];
  if (word === undefined && !mayBoot) return fromSource(project);
  try {
    await bootIfForSchema(project, `${word} ${secondWord}`);
    await bootIfForTypes(project, word);
    return await booted(project);
  } catch (error) {
    // Outside a project there is still the help, and a misspelt name.
    if (error instanceof ForecourtError && error.code === 'FOLDER_MISSING' && project.given.app === undefined)
      return [];
    if (!isHelp && word !== undefined) throw error;
    console.error(`This help may be incomplete, as the application does not boot. ${String(error)}`);
    return fromSource(project);
  }
}

/** The commands of the application's plugins. It is booted only if the command may be one of them. */
export async function pluginCommands(project: Project, invocation: Invocation): Promise<Commands> {
  const own = (await find(project, invocation)).filter(([name]) => !isBuiltIn(firstWord(name)));
  const types: Commands = hasWord(own, 'types') ? [] : [['types', typesCommand]];
  return [...types, ...notReplaced(project, own), ...own];
}
