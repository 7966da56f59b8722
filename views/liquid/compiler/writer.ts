import type { ViewContext } from '../context.js';
import { nodesBetweenChecks } from '../render-state.js';
import { type Code, evaluate, js, lines, quote } from './code.js';
import type { Work } from './driver.js';
import * as runtime from './runtime.js';

/** A compiled template, or a compiled part of one. */
export type Compiled = (context: ViewContext) => Work<string>;

/** Collects the source of one generator function, with the constants and small functions that it uses. */
export class Writer {
  readonly #declarations: Code[] = [];
  readonly #body: (Code | { cost: number })[] = [];
  readonly #constants: unknown[] = [];
  readonly #shared = new Map<string, Code>();
  readonly #places: runtime.Place[] = [];
  #budget = { cost: 0 };
  #names = 0;

  line(code: Code): void {
    this.#body.push(code);
  }

  /** Writes `head { … }`. Variables are declared in blocks, so that V8 can reuse their registers. */
  block(head: Code, write: () => void): void {
    const budget = this.#budget;
    this.line(js`${head} {`);
    write();
    this.line(js`}`);
    this.#budget = budget;
  }

  /** Returns an identifier that nothing else has. */
  name(): Code {
    return js`v${quote(++this.#names)}`;
  }

  /** Declares a variable, and returns its name. */
  variable(value: Code): Code {
    const name = this.name();
    this.line(js`let ${name} = ${value};`);
    return name;
  }

  /** Declares a variable for a value that may be a promise or a generator, and waits for it. */
  awaited(value: Code): Code {
    const name = this.variable(value);
    this.line(js`if (typeof ${name} === 'object' && isPending(${name})) ${name} = yield ${name};`);
    return name;
  }

  /** Hands a value to the code as it is. */
  constant(value: unknown): Code {
    const name = this.name();
    this.#declarations.push(js`const ${name} = constants[${quote(this.#constants.push(value) - 1)}];`);
    return name;
  }

  /** Declares a function once for each key, and returns its name. */
  shared(key: string, definition: () => Code): Code {
    let name = this.#shared.get(key);
    if (!name) {
      this.#shared.set(key, (name = this.name()));
      this.#declarations.push(js`const ${name} = ${definition()};`);
    }
    return name;
  }

  /** Errors from here on are reported at this place. */
  at(place: runtime.Place): void {
    if (this.#places.at(-1) !== place) this.#places.push(place);
    this.line(js`place = ${quote(this.#places.length - 1)};`);
  }

  /** Charges what follows in this block against the time limit, ahead of running it. */
  checkTime(): void {
    this.#body.push((this.#budget = { cost: 1 }));
  }

  /** Counts work, in simple nodes. */
  spend(cost: number): void {
    if (this.#budget.cost >= nodesBetweenChecks) this.checkTime();
    this.#budget.cost += cost;
  }

  finish(): Compiled {
    const body = this.#body.map((line) => ('cost' in line ? js`context.spend(${quote(line.cost)});` : line));
    const code = js`${lines(this.#declarations)}
return function* (context) {
const { renderState, innermostScope, outerScope } = context;
const { print, request } = renderState;
let out = '';
let place = 0;
try {
${lines(body)}
} catch (error) {
throw locateError(error, places[place]);
}
return out;
};`;
    return evaluate(code, { ...runtime, constants: this.#constants, places: this.#places }) as Compiled;
  }
}
