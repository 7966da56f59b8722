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
}

/** Looks for faults in the booted application, for `forecourt check`. */
export type Check = (services: Services) => Iterable<Finding> | Promise<Iterable<Finding>>;

/** What `forecourt generate KIND …` was asked for, and where. */
export interface GeneratorInput {
  /** The arguments after the kind. */
  readonly args: readonly string[];
  /** The application's folder. */
  readonly root: string;
  /** The extension of the application's source files. */
  readonly extension: 'ts' | 'js';
  /** Where the controllers and view scripts go, in the module of `--module` or the default module. */
  readonly module: { readonly controllers: string; scriptOf(controller: string, action: string): string };
}

/** Returns the text of new files by their paths, which are absolute or relative to the application's folder. */
export type FileGenerator = (
  input: GeneratorInput,
  services: Services,
) => Record<string, string> | Promise<Record<string, string>>;

/** The `consoleCommands` service: the commands, checks and generators that plugins add to `forecourt`. */
export class ConsoleCommands {
  readonly #byName = new Map<string, Command>();
  readonly #checks: Check[] = [];
  readonly #generators = new Map<string, FileGenerator>();

  /** The added checks, in order. */
  get checks(): readonly Check[] {
    return this.#checks;
  }

  /** The added generators, by kind. */
  get generators(): ReadonlyMap<string, FileGenerator> {
    return this.#generators;
  }

  /** The added commands, by name. */
  get all(): ReadonlyMap<string, Command> {
    return this.#byName;
  }

  /** Adds a command. `name` is one or two words, as in `audit` or `audit clear`. */
  add(name: string, command: Command): void {
    if (!/^[a-z][\w:-]*( [a-z][\w:-]*)?$/.test(name) || typeof command?.run !== 'function' || this.#byName.has(name)) {
      const message = `The command "${name}" needs a name of one or two words that no other has, and a run().`;
      throw new ForecourtError('COMMAND_INVALID', message);
    }
    this.#byName.set(name, command);
  }

  /** Adds a check, which `forecourt check` runs after its own. */
  addCheck(check: Check): void {
    this.#checks.push(check);
  }

  /** Adds a kind to `forecourt generate`. If one of its files exists, none is written. */
  addGenerator(kind: string, generator: FileGenerator): void {
    if (!/^[a-z][\w-]*$/.test(kind) || typeof generator !== 'function' || this.#generators.has(kind))
      throw new ForecourtError(
        'COMMAND_INVALID',
        `The generator "${kind}" needs a one-word name that no other has, and a function.`,
      );
    this.#generators.set(kind, generator);
  }
}
