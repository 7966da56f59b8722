import { ForecourtError, type Services } from '../../../kernel/index.js';

/** What was typed after the command's name. */
export interface CommandInput {
  /** In the order of `arguments`. One that ends in `...` gives all the rest. */
  readonly args: readonly string[];
  /** By their long names, in camel case. */
  readonly options: Readonly<Record<string, string | readonly string[] | boolean | undefined>>;
}

export interface CommandResult {
  /** Printed on standard output. */
  readonly text?: string;
  /** Printed as JSON in place of the text, with `--json`. */
  readonly data?: unknown;
  /** 0 by default. */
  readonly exitCode?: number;
}

/** A subcommand of `forecourt`. `Context` is what it runs with. */
export interface Command<Context = Services> {
  readonly description: string;
  /** As in `<url> [params...]`. */
  readonly arguments?: string;
  /** Descriptions by flags, as in `{ '-X, --method <method>': 'The HTTP method' }`. One with `<value...>` can be repeated. */
  readonly options?: Readonly<Record<string, string>>;
  /** Whether it gives `data`, and so takes `--json`. */
  readonly reports?: boolean;
  run(this: void, input: CommandInput, context: Context): CommandResult | void | Promise<CommandResult | void>;
}

/** The `consoleCommands` service: the commands that plugins contribute. */
export class ConsoleCommands {
  readonly #byName = new Map<string, Command>();

  get all(): ReadonlyMap<string, Command> {
    return this.#byName;
  }

  /** `name` is one or two words, as in `audit` or `audit clear`. */
  add(name: string, command: Command): void {
    if (!/^[a-z][\w:-]*( [a-z][\w:-]*)?$/.test(name) || typeof command?.run !== 'function' || this.#byName.has(name)) {
      const message = `The command "${name}" needs a name of one or two words that no other has, and a run().`;
      throw new ForecourtError('COMMAND_INVALID', message);
    }
    this.#byName.set(name, command);
  }
}
