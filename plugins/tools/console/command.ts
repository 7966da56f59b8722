import { ForecourtError, type Services } from '../../../kernel/index.js';

/** What was typed after the command's name. */
export interface CommandInput {
  /** The arguments, in the order of `arguments`. One that ends in `...` takes all the rest. */
  readonly args: readonly string[];
  /** The options by their long names, in camel case. */
  readonly options: Readonly<Record<string, string | readonly string[] | boolean | undefined>>;
}

/** What a command prints, and its exit code. */
export interface CommandResult {
  /** Printed on standard output. */
  readonly text?: string;
  /** Printed as JSON in place of the text, with `--json`. */
  readonly data?: unknown;
  /** The exit code of the process. 0 by default. */
  readonly exitCode?: number;
}

/** A subcommand of `forecourt`. `Context` is what it runs with. */
export interface Command<Context = Services> {
  /** One line for the help. */
  readonly description: string;
  /** The arguments that it takes, as in `<url> [params...]`. */
  readonly arguments?: string;
  /** Descriptions by flags, as in `{ '-X, --method <method>': 'The HTTP method' }`. One with `<value...>` can be repeated. */
  readonly options?: Readonly<Record<string, string>>;
  /** Whether it returns `data`, and so takes `--json`. */
  readonly reports?: boolean;
  /** Runs the command. */
  run(this: void, input: CommandInput, context: Context): CommandResult | void | Promise<CommandResult | void>;
}

/** One line of the report of `forecourt check`. */
export interface Finding {
  /** A `problem` fails the check. A `note` may be intended. */
  readonly level: 'problem' | 'note';
  /** The subject, such as `route` or `template`. */
  readonly kind: string;
  /** What is wrong, and how to correct it. */
  readonly message: string;
  /** The file with the fault, if it has one place. The message then starts with that place. */
  readonly file?: string;
  /** The line in that file, from 1. */
  readonly line?: number;
  /** The column in that line, from 1. */
  readonly column?: number;
}

/** Looks for faults in the booted application, for `forecourt check`. */
export type Check = (services: Services) => Iterable<Finding> | Promise<Iterable<Finding>>;

/** What was typed after `forecourt generate KIND`, and where the application's files are. */
export interface GeneratorInput extends CommandInput {
  /** The application's folder. */
  readonly root: string;
  /** The extension of the application's source files. */
  readonly extension: 'ts' | 'js';
  /** Where the controllers and view scripts go, in the module of `--module` or the default module. */
  readonly module: { readonly controllers: string; scriptOf(controller: string, action: string): string };
}

/** The files that a generator makes, and what the user should do next. */
export interface GeneratorResult {
  /** The text of new files by their paths, which are absolute or relative to the application's folder. */
  readonly files: Readonly<Record<string, string>>;
  /** Steps to print after the list of files, one to a line. */
  readonly next?: readonly string[];
}

/** A kind of `forecourt generate`. It declares its arguments and options as a command does. */
export interface FileGenerator extends Pick<Command, 'description' | 'arguments' | 'options'> {
  /** Returns the files to write. If one of them exists, none is written. */
  run(this: void, input: GeneratorInput, services: Services): GeneratorResult | Promise<GeneratorResult>;
}

/** Options for adding a command or a generator. */
export interface AddOptions {
  /** Lets the application or another plugin have the same name, whichever is added first. Theirs is then used. */
  readonly fallback?: boolean;
}

const invalid = (message: string): ForecourtError => new ForecourtError('COMMAND_INVALID', message);

/** Commands or generators by name, with the fallbacks kept apart. */
class Registry<Entry> {
  readonly #entries = new Map<string, Entry>();
  readonly #fallbacks = new Map<string, Entry>();

  get all(): ReadonlyMap<string, Entry> {
    // A fallback `db migrate` would take the argument `migrate` away from a command named `db`.
    const isReplaced = (name: string): boolean => this.#entries.has(name) || this.#entries.has(name.replace(/ .*/, ''));
    return new Map([...this.#entries, ...[...this.#fallbacks].filter(([name]) => !isReplaced(name))]);
  }

  /** Returns false if the name is taken. */
  add(name: string, entry: Entry, { fallback }: AddOptions = {}): boolean {
    const entries = fallback ? this.#fallbacks : this.#entries;
    if (entries.has(name)) return false;
    entries.set(name, entry);
    return true;
  }
}

/** The `consoleCommands` service: the commands, checks and generators that plugins add to `forecourt`. */
export class ConsoleCommands {
  readonly #commands = new Registry<Command>();
  readonly #generators = new Registry<FileGenerator>();
  readonly #checks: Check[] = [];

  /** The added commands, by name. */
  get all(): ReadonlyMap<string, Command> {
    return this.#commands.all;
  }

  /** The added generators, by kind. */
  get generators(): ReadonlyMap<string, FileGenerator> {
    return this.#generators.all;
  }

  /** The added checks, in order. */
  get checks(): readonly Check[] {
    return this.#checks;
  }

  /** Adds a command. `name` is one or two words, as in `audit` or `audit clear`. */
  add(name: string, command: Command, options?: AddOptions): void {
    const isValid = /^[a-z][\w:-]*( [a-z][\w:-]*)?$/.test(name) && typeof command?.run === 'function';
    if (!isValid || !this.#commands.add(name, command, options))
      throw invalid(`The command "${name}" needs a name of one or two words that no other has, and a run().`);
  }

  /** Adds a kind to `forecourt generate`. */
  addGenerator(kind: string, generator: FileGenerator, options?: AddOptions): void {
    const isValid = /^[a-z][\w-]*$/.test(kind) && typeof generator?.run === 'function';
    if (!isValid || !this.#generators.add(kind, generator, options))
      throw invalid(`The generator "${kind}" needs a one-word name that no other has, and a run().`);
  }

  /** Adds a check, which `forecourt check` runs after its own. */
  addCheck(check: Check): void {
    if (typeof check !== 'function') throw invalid(`addCheck() got ${typeof check}. Give it a function.`);
    this.#checks.push(check);
  }
}
