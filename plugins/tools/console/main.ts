import { parseArgs } from 'node:util';
import { Command as Parser, CommanderError, type HelpConfiguration } from 'commander';
import { builtInCommands } from './built-in.js';
import type { Command, CommandInput } from './command.js';
import { generateCommandFor } from './commands/generate.js';
import { failureOf } from './failure.js';
import { pluginCommands } from './plugin-commands.js';
import { Project } from './project.js';

const exitCodes = { failure: 1, usage: 2 };

/** Lists `legacy status` as it is typed, and not as a group with one member. */
const help: HelpConfiguration = {
  showGlobalOptions: true,
  visibleCommands: ({ commands }) => commands.flatMap((it) => [it, ...it.commands]).filter((it) => it.description()),
  subcommandTerm: (it) =>
    [it.parent?.parent && it.parent.name(), it.name(), it.usage().replace(/\[(options|command)\] ?/g, '')]
      .filter(Boolean)
      .join(' '),
};

function addTo(
  program: Parser,
  name: string,
  command: Command<never>,
  run: (input: CommandInput) => Promise<void>,
): void {
  let parser = program;
  for (const word of name.split(' ')) parser = parser.commands.find((it) => it.name() === word) ?? parser.command(word);
  parser.description(command.description);

  if (command.arguments) parser.arguments(command.arguments);
  for (const [flags, description] of Object.entries(command.options ?? {})) {
    // Commander's own lists would swallow the arguments that follow.
    if (!flags.endsWith('...>')) parser.option(flags, description);
    else parser.option(flags.replace('...>', '>'), description, (value, all: string[] = []) => [...all, value]);
  }
  if (command.reports) parser.option('--json', 'print JSON');
  parser.action(() => run({ args: parser.args, options: parser.opts() }));
}

/** Runs `forecourt` with these arguments, and returns its exit code. */
export async function main(argv: string[]): Promise<number> {
  const options = { app: { type: 'string' }, env: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args: argv, options, strict: false, allowPositionals: true });
  const project = new Project(values as Project['given']);
  const asksByWord = positionals[0] === 'help';
  const word = positionals[asksByWord ? 1 : 0];
  const secondWord = positionals[asksByWord ? 2 : 1];
  const isHelp = asksByWord || 'help' in values || 'h' in values;
  const program = new Parser('forecourt')
    .option('--app <path>', "the application's folder, or a file with the options of createApp")
    .option('--env <name>', 'the environment, in place of APPLICATION_ENV')
    .addHelpText('after', '\nWith --help --boot, the application is booted to find every command of its plugins.')
    .configureHelp(help)
    .showHelpAfterError('Add --help for more.')
    .configureOutput({ writeOut: (text) => void project.print(text) })
    .exitOverride();
  const print = (text: string): Promise<void> => project.print(text.replace(/(?<=[^\n])$/, '\n'));
  let code = 0;
  try {
    const commands = new Map([
      ...Object.entries(builtInCommands),
      ...(await pluginCommands(project, { word, secondWord, isHelp, mayBoot: isHelp && 'boot' in values })),
    ]);
    if (word === 'generate') commands.set(word, await generateCommandFor(argv, project, isHelp));
    for (const [name, command] of commands) {
      addTo(program, name, command, async (input) => {
        const { text = '', data = null, exitCode = 0 } = (await command.run(input, project)) ?? {};
        await print(input.options.json ? JSON.stringify(data, undefined, 2) : text);
        code = exitCode;
      });
    }
    await program.parseAsync(argv, { from: 'user' });
    return code;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    const failure = failureOf(error);
    // Commander has printed its own.
    if (!(error instanceof CommanderError)) console.error(failure.error);
    if (argv.includes('--json')) await print(JSON.stringify(failure));
    return failure.code === 'ARGUMENT_INVALID' ? exitCodes.usage : exitCodes.failure;
  } finally {
    await project.close();
  }
}
