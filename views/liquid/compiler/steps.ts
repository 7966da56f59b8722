import { type Emitter, type Liquid, LiquidError, RenderError, type Template as Node, toValue } from 'liquidjs';
import type { ViewContext } from '../context.js';
import { type MaybePromise, settle } from './eventual.js';

/** A compiled node, or several in a row. */
export type Step = (context: ViewContext, out: Emitter) => MaybePromise;

/** What the compilers of tags can ask for. */
export interface Tools {
  readonly liquid: Liquid;
  block(this: void, nodes: readonly Node[]): Step;
  /** Gives the function that finds partials by name, as seen from a template's file. */
  partials(this: void, currentFile: string | undefined): (name: unknown) => Step;
}

export type TagCompiler<Tag> = (tag: Tag, tools: Tools) => Step;

function toText(given: unknown): string {
  const value: unknown = toValue(given);
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- liquidjs writes objects this way
  return Array.isArray(value) ? value.map(toText).join('') : String(value ?? '');
}

const piecesInChunk = 1024;

export class Buffered implements Emitter {
  #chunks = '';
  #recent = '';
  #pieces = 0;

  get buffer(): string {
    return this.#chunks + this.#recent;
  }

  write(value: unknown): void {
    this.#recent += typeof value === 'string' ? value : toText(value);
    if (++this.#pieces < piecesInChunk) return;
    // Reading a character makes V8 join the pieces. Left apart, those of a long page would burden every collection.
    this.#recent.charCodeAt(0);
    [this.#chunks, this.#recent, this.#pieces] = [this.buffer, '', 0];
  }
}

/** What a step writes, as text. */
export function captured(step: Step, context: ViewContext): MaybePromise<string> {
  const out = new Buffered();
  const pending = step(context, out);
  return pending ? pending.then(() => out.buffer) : out.buffer;
}

/** Has liquidjs render a node. */
export function interpreted(node: Node): Step {
  return (context, out) => {
    const write = (result: unknown): void => (result ? out.write(result) : undefined);
    context.renderState.spend();
    const result = settle(node.render(context, out));
    return result instanceof Promise ? result.then(write) : write(result);
  };
}

/** Runs steps in turn, until a `break` or `continue`. Text stands for itself. */
export function sequence(nodes: readonly Node[], steps: readonly (Step | string)[]): Step {
  const located = (error: unknown, at: number): unknown =>
    LiquidError.is(error) ? error : new RenderError(error as Error, nodes[at] as Node);

  function from(start: number, context: ViewContext, out: Emitter): MaybePromise {
    for (let at = start; at < steps.length; at++) {
      const step = steps[at] as Step | string;
      if (typeof step === 'string') out.write(step);
      else {
        context.checkTime();
        try {
          const pending = step(context, out);
          if (pending) return resume(pending, at, context, out);
        } catch (error) {
          throw located(error, at);
        }
      }
      if (context.breakCalled || context.continueCalled) break;
    }
    return undefined;
  }

  async function resume(pending: Promise<void>, at: number, context: ViewContext, out: Emitter): Promise<void> {
    try {
      await pending;
    } catch (error) {
      throw located(error, at);
    }
    if (context.breakCalled || context.continueCalled) return undefined;
    if (at + 1 < steps.length) context.renderLimit.check();
    return from(at + 1, context, out);
  }

  return (context, out) => {
    context.checkTime();
    return from(0, context, out);
  };
}
