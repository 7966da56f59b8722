import { HtmlValues } from './html.js';
import { quoted, type Value } from './liquid.js';
import type { Source } from './source.js';
import { type Call, helperChain, type Node, Unportable } from './syntax.js';
import { Variables } from './variables.js';
import { Writer } from './writer.js';

/** How to convert a template. */
export interface ConvertOptions {
  /** Escapes what PHP printed with a bare `echo`. */
  readonly escape?: boolean;
  /** Returns the text of a file that the template includes, by its path from the template, if there is one. */
  readonly readIncluded?: (path: string) => string | undefined;
}

/** A piece of PHP that was left as `{% unported %}`. */
export interface UnportedPiece {
  /** Its line in the PHP file. */
  readonly line: number;
  /** The kind of PHP, in a few words. */
  readonly cause: string;
  /** The cause and the remedy. */
  readonly reason: string;
}

/** The converters of any expression and any statements. Those of single kinds reach them through the `Conversion`. */
interface Converters {
  readonly valueOf: (node: Node, file: Conversion) => Value;
  readonly conditionOf: (node: Node, file: Conversion) => Value;
  readonly writeStatements: (statements: readonly Node[], file: Conversion) => void;
}

/** The state of one template's conversion. */
export class Conversion {
  readonly source: Source;
  readonly options: ConvertOptions;
  readonly out: Writer;
  readonly variables: Variables;
  readonly html: HtmlValues;
  readonly notes = new Set<string>();
  readonly unported: UnportedPiece[] = [];
  /** The lines that print a value with no escaping. */
  readonly unescaped = new Set<number>();
  /** The application's own helpers that are called. */
  readonly helpers = new Set<string>();
  /** The methods that are now read as properties, with those properties. */
  readonly methods = new Map<string, string>();
  /** The settings that each navigation helper has been given. ZF1 keeps them for later calls. */
  readonly navigationSettings = new Map<string, string[]>();
  /** The loops and switches around the current statement, from the outermost. */
  readonly enclosing: ('loop' | 'switch')[] = [];
  /** Where the current statement starts. */
  offset = 0;
  readonly #converters: Converters;
  readonly #helperCalls: readonly Call[];

  constructor(source: Source, options: ConvertOptions, converters: Converters) {
    this.#converters = converters;
    this.source = source;
    this.options = options;
    this.out = new Writer(source);
    this.html = new HtmlValues(source.nodes);
    this.#helperCalls = source.nodes.map(helperChain).flatMap((chain) => (chain?.length === 1 ? chain : []));
    this.variables = new Variables(source.statements, this.callsOf('layout').length > 0 ? ['content', 'segments'] : []);
  }

  /** Returns the Liquid for an expression, or throws `Unportable`. */
  value(node: Node): Value {
    return this.#converters.valueOf(node, this);
  }

  /** Like `value`, for an expression of which only the truth matters. */
  condition(node: Node): Value {
    return this.#converters.conditionOf(node, this);
  }

  /** Writes statements, such as the body of a loop. */
  write(statements: readonly Node[]): void {
    this.#converters.writeStatements(statements, this);
  }

  /** Returns the arguments of each call of a helper in the template. The name is in lower case. */
  callsOf(helper: string): (readonly Node[])[] {
    return this.#helperCalls.filter(({ name }) => name.toLowerCase() === helper).map(({ args }) => args);
  }

  /** Returns what `convert` returns. If that finds the statement unportable, writes `{% unported %}` in its place. */
  attempt<Result>(statement: Node, convert: () => Result): Result | undefined {
    const undo = this.out.checkpoint();
    this.offset = this.source.startOf(statement);
    try {
      return convert();
    } catch (error) {
      if (!(error instanceof Unportable)) throw error;
      undo();
      const { code, end } = this.source.codeOf(statement);
      const line = this.source.lineOf(this.source.startOf(statement));
      this.unported.push({ line, cause: error.topic, reason: `${error.message}.` });
      this.out.verbatim(
        `unported ${quoted(error.message)}`,
        `<?php ${code.replaceAll('endunported', 'end unported')} ?>`,
        'unported',
      );
      this.out.skipTo(end);
      return undefined;
    }
  }
}
