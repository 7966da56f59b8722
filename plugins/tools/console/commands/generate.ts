import { relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { ForecourtError, nearest } from '../../../../kernel/index.js';
import { optionalService } from '../../../kit/index.js';
import type { Command, CommandResult, FileGenerator } from '../command.js';
import { hasDeclarations, writeDeclarations } from '../declarations/file.js';
import type { Project } from '../project.js';
import { Destination } from '../scaffold/destination.js';
import { generators } from '../scaffold/generators.js';
import { type Files, writeFiles } from '../scaffold/write.js';
import { bootForTypes } from './types.js';

const moduleOption = { '-m, --module <name>': 'the module to add it to' };

function reject(message: string): never {
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

/** Adds new controllers and routes to the declarations, if the project has them. Returns their path if they changed. */
async function refreshDeclarations(project: Project, root: string): Promise<string | undefined> {
  if (!hasDeclarations(root)) return undefined;
  try {
    // An application that has booted already does not know the new files.
    await project.close();
    const { file, changed } = writeDeclarations(await bootForTypes(project, () => {}), root);
    return changed ? relative('.', file) : undefined;
  } catch (error) {
    console.error(`Run "forecourt types" once the application boots. ${String(error)}`);
    return undefined;
  }
}

async function write(project: Project, root: string, made: Files, next?: readonly string[]): Promise<CommandResult> {
  writeFiles(root, made);
  const hasCode = Object.keys(made).some((path) => /\.m?[jt]s$/.test(path));
  const updated = hasCode ? await refreshDeclarations(project, root) : undefined;
  const files = Object.keys(made).map((path) => relative('.', resolve(root, path)));
  const lines = files.map((file) => `Made ${file}`);
  if (updated) lines.push(`Updated ${updated}`);
  if (next?.length) lines.push('', 'Next:', ...next.map((step) => `  ${step}`));
  return { text: lines.join('\n'), data: { files, updated, next } };
}

/** Boots the application to find its plugins' generators. If that fails, there are none. */
async function pluginGenerators(project: Project): Promise<ReadonlyMap<string, FileGenerator>> {
  try {
    const app = await project
      .bootUnlogged(() => {})
      .catch(async (error: unknown) => {
        // A step may fail for want of the very table that is about to be generated.
        if (!(error instanceof ForecourtError) || error.code !== 'STEP_FAILED') throw error;
        console.error(`Plugins' kinds are left out, as the application does not boot. ${String(error)}`);
        await project.close();
        return project.bootWithoutSteps();
      });
    return optionalService(app, 'consoleCommands')?.generators ?? new Map();
  } catch (error) {
    if (project.find())
      console.error(`Plugins' kinds are left out, as the application does not boot. ${String(error)}`);
    return new Map();
  }
}

function rejectKind(kind: string, added: Iterable<string>): never {
  const kinds = [...new Set([...generators.keys(), ...added])];
  const near = nearest(kind, kinds);
  const fault = kind ? `"${kind}" cannot be generated.` : 'Say what to generate.';
  return reject(`${fault}${near ? ` Did you mean "${near}"?` : ''} The kinds are: ${kinds.join(', ')}.`);
}

/** Returns `generate` for the built-in kinds. `addedKinds` are only named in the error for an unknown kind. */
export const generateCommand = (addedKinds: readonly string[] = []): Command<Project> => ({
  description: 'add a controller, module, plugin, helper or migration, and overwrite nothing',
  arguments: '[kind] [name] [actions...]',
  options: {
    ...moduleOption,
    '--view': 'make a view helper',
    '--action': 'make an action helper (the default)',
  },
  reports: true,
  async run({ args: [kind = '', name, ...actions], options }, project) {
    const generate = generators.get(kind) ?? rejectKind(kind, addedKinds);
    if (name === undefined) return reject(`The ${kind} needs a name, as in "generate ${kind} boats".`);
    if (actions.length > 0 && kind !== 'controller' && kind !== 'module')
      reject(`A ${kind} has no actions. Leave out "${actions.join(' ')}".`);
    if ((options.view || options.action) && kind !== 'helper') reject('--view and --action are for helpers only.');
    if (options.view && options.action) reject('A helper is of one kind. Give --view or --action.');
    if (options.module !== undefined && kind === 'module') reject('Modules do not nest. Leave out --module.');

    const destination = await Destination.of(project);
    const moduleFolders = destination.foldersOf(options.module as string | undefined);
    const files = await generate({ destination, moduleFolders, name, actions, isForViews: options.view === true });
    return write(project, destination.root, files);
  },
});

const commandFor = (kind: string, generator: FileGenerator): Command<Project> => ({
  description: generator.description,
  arguments: `<kind> ${generator.arguments ?? ''}`.trim(),
  options: { ...moduleOption, ...generator.options },
  reports: true,
  async run({ args, options }, project) {
    const destination = await Destination.of(project);
    const { root, extension } = destination;
    const module = destination.foldersOf(options.module as string | undefined);
    const { services } = await project.boot();
    const result = await generator.run({ args: args.slice(1), options, root, extension, module }, services);
    if (!result?.files || Object.values(result.files).some((text) => typeof text !== 'string')) {
      const message = `The generator "${kind}" did not return the text of its files. Return { files: { path: text } }.`;
      throw new ForecourtError('COMMAND_INVALID', message);
    }
    return write(project, root, result.files, result.next);
  },
});

/**
 * Returns `generate` with the arguments and options of the kind in `argv`. Neither a built-in kind nor the general
 * help boots the application.
 */
export async function generateCommandFor(argv: string[], project: Project, isHelp: boolean): Promise<Command<Project>> {
  const options = { app: { type: 'string' }, env: { type: 'string' }, module: { type: 'string', short: 'm' } } as const;
  const { positionals } = parseArgs({ args: argv, options, strict: false, allowPositionals: true });
  const kind = positionals[positionals.indexOf('generate') + 1] ?? '';
  if (generators.has(kind) || (isHelp && !kind)) return generateCommand();
  const added = await pluginGenerators(project);
  const generator = added.get(kind);
  return generator ? commandFor(kind, generator) : generateCommand([...added.keys()]);
}
