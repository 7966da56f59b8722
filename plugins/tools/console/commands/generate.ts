import { relative } from 'node:path';
import { ForecourtError, nearest } from '../../../../kernel/index.js';
import type { Command } from '../command.js';
import type { Project } from '../project.js';
import { generators } from '../scaffold/generators.js';
import { Site } from '../scaffold/destination.js';
import { writeFiles } from '../scaffold/write.js';

function unknownKind(kind: string): string {
  const kinds = [...generators.keys()];
  const near = nearest(kind, kinds);
  const fault = kind ? `"${kind}" cannot be generated.` : 'Say what to generate.';
  return `${fault}${near ? ` Did you mean "${near}"?` : ''} The kinds are: ${kinds.join(', ')}.`;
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
  async run({ args: [kind = '', name, ...actions], options }, project) {
    const refuse = (message: string): never => {
      throw new ForecourtError('ARGUMENT_INVALID', message);
    };
    const generate = generators.get(kind) ?? refuse(unknownKind(kind));
    if (name === undefined) return refuse(`The ${kind} needs a name, as in "generate ${kind} boats".`);
    if (actions.length > 0 && kind !== 'controller' && kind !== 'module')
      refuse(`A ${kind} has no actions. Leave out "${actions.join(' ')}".`);
    if ((options.view || options.action) && kind !== 'helper') refuse('--view and --action are for helpers only.');
    if (options.view && options.action) refuse('A helper is of one kind. Give --view or --action.');
    if (options.module !== undefined && kind === 'module') refuse('Modules do not nest. Leave out --module.');

    const site = await Site.of(project);
    const home = site.homeOf(options.module as string | undefined);
    const made = await generate({ site, home, name, actions, isForViews: options.view === true });
    writeFiles(site.root, made);
    const files = Object.keys(made).map((path) => relative('.', path));
    return { text: files.map((file) => `Made ${file}`).join('\n'), data: { files } };
  },
};
