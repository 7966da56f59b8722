import { relative, resolve } from 'node:path';
import { ForecourtError, nearest } from '../../../../kernel/index.js';
import { optionalService } from '../../../kit/index.js';
import type { Command, CommandInput, CommandResult, FileGenerator } from '../command.js';
import type { Project } from '../project.js';
import { generators } from '../scaffold/generators.js';
import { Destination } from '../scaffold/destination.js';
import { type Files, writeFiles } from '../scaffold/write.js';

/** Only a booted application knows its plugins' kinds. One that does not boot still gets the list of ours. */
async function pluginGenerators(project: Project): Promise<ReadonlyMap<string, FileGenerator>> {
  const app = await project
    .bootUnlogged(() => {})
    .catch((error: unknown) => {
      if (project.find())
        console.error(`Plugins' kinds are left out, as the application does not boot. ${String(error)}`);
    });
  return (app && optionalService(app, 'consoleCommands')?.generators) ?? new Map();
}

async function generateByPlugin(kind: string, input: CommandInput, project: Project): Promise<CommandResult> {
  const added = kind ? await pluginGenerators(project) : undefined;
  const generate = added?.get(kind);
  if (!generate) {
    const kinds = [...new Set([...generators.keys(), ...(added?.keys() ?? [])])];
    const near = nearest(kind, kinds);
    const fault = kind ? `"${kind}" cannot be generated.` : 'Say what to generate.';
    return reject(`${fault}${near ? ` Did you mean "${near}"?` : ''} The kinds are: ${kinds.join(', ')}.`);
  }
  const destination = await Destination.of(project);
  const { root, extension } = destination;
  const module = destination.foldersOf(input.options.module as string | undefined);
  const { services } = await project.boot();
  return write(root, await generate({ args: input.args.slice(1), root, extension, module }, services));
}

function reject(message: string): never {
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

function write(root: string, made: Files): CommandResult {
  writeFiles(root, made);
  const files = Object.keys(made).map((path) => relative('.', resolve(root, path)));
  return { text: files.map((file) => `Made ${file}`).join('\n'), data: { files } };
}

export const generateCommand: Command<Project> = {
  description: 'add a controller, module, plugin or helper, and overwrite nothing',
  arguments: '[kind] [name] [actions...]',
  options: {
    '-m, --module <name>': 'the module to add it to',
    '--view': 'make a view helper',
    '--action': 'make an action helper (the default)',
  },
  reports: true,
  async run(input, project) {
    const { args, options } = input;
    const [kind = '', name, ...actions] = args;
    const generate = generators.get(kind);
    if (!generate) return generateByPlugin(kind, input, project);
    if (name === undefined) return reject(`The ${kind} needs a name, as in "generate ${kind} boats".`);
    if (actions.length > 0 && kind !== 'controller' && kind !== 'module')
      reject(`A ${kind} has no actions. Leave out "${actions.join(' ')}".`);
    if ((options.view || options.action) && kind !== 'helper') reject('--view and --action are for helpers only.');
    if (options.view && options.action) reject('A helper is of one kind. Give --view or --action.');
    if (options.module !== undefined && kind === 'module') reject('Modules do not nest. Leave out --module.');

    const destination = await Destination.of(project);
    const moduleFolders = destination.foldersOf(options.module as string | undefined);
    return write(
      destination.root,
      await generate({ destination, moduleFolders, name, actions, isForViews: options.view === true }),
    );
  },
};
