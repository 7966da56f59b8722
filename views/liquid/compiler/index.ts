import type { Context, Emitter, Liquid, Template as Node } from 'liquidjs';
import type { MaybePromise } from '../../maybe-promise.js';
import { ViewContext } from '../context.js';
import { Describer } from './describe.js';
import { run, type Work } from './driver.js';
import { type Link, print } from './print.js';
import type { Compiled } from './writer.js';

export { canEvaluate } from './code.js';
export type { Compiled };

export interface CompilerSetting {
  readonly liquid: Liquid;
  /** The tags as they were before the application could replace any. */
  readonly ownTags: Liquid['tags'];
  /** Whether a name may lead to another template from one rendering to the next. */
  readonly reload: boolean;
  nodesOf(this: void, kind: 'partials' | 'layouts', name: unknown, currentFile: string | undefined): Node[];
}

/**
 * Turns liquidjs's parse trees into JavaScript. The code keeps liquidjs's context up to date, so compiled and
 * interpreted nodes can hold one another.
 */
export class Compiler {
  readonly #setting: CompilerSetting;
  readonly #describer: Describer;
  readonly #interpret: Liquid['renderer']['renderTemplates'];
  /** By their first node, as a tag may put its nodes in a new list for each rendering. */
  readonly #compiled = new WeakMap<Node, { nodes: readonly Node[]; code: Compiled }>();

  constructor(setting: CompilerSetting) {
    const { renderer } = setting.liquid;
    this.#setting = setting;
    this.#describer = new Describer(setting.liquid, setting.ownTags);
    this.#interpret = renderer.renderTemplates.bind(renderer);
    // What stands inside a block or somebody's own tag is compiled too.
    renderer.renderTemplates = (nodes: Node[], context: Context, emitter?: Emitter) =>
      context instanceof ViewContext
        ? emit(this.compile(nodes), context, emitter)
        : this.#interpret(nodes, context, emitter);
  }

  compile(nodes: readonly Node[]): Compiled {
    const [first] = nodes;
    const known = first && this.#compiled.get(first);
    if (known && known.nodes.length === nodes.length && known.nodes.every((node, at) => node === nodes[at]))
      return known.code;

    const own = [...nodes];
    const interpreted: Compiled = (context) => this.#interpret(own, context) as Work<string>;
    // A tag that varies its list of nodes is not compiled again and again.
    if (!first || known) return interpreted;
    const link = this.#link.bind(this);
    const code = print(this.#describer.body(own), { liquid: this.#setting.liquid, link, interpreted });
    this.#compiled.set(first, { nodes: own, code });
    return code;
  }

  /** A tag finds its partial or layout once, and from then on calls the compiled function directly. */
  #link(kind: 'partials' | 'layouts', currentFile: string | undefined): Link {
    const { reload, nodesOf } = this.#setting;
    let [linkedName, linked]: [unknown, Compiled | undefined] = [undefined, undefined];
    return (name) => {
      if (linked && name === linkedName && typeof name === 'string' && !reload) return linked;
      linked = this.compile(nodesOf(kind, name, currentFile));
      linkedName = name;
      return linked;
    };
  }
}

export function render(code: Compiled, context: ViewContext): MaybePromise<string> {
  return run(code(context), context.renderLimit);
}

function* emit(code: Compiled, context: ViewContext, emitter: Emitter | undefined): Work<string> {
  const text = yield* code(context);
  emitter?.write(text);
  return emitter?.buffer ?? text;
}
