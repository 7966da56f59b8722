import { type Context, type Emitter, type Liquid, Output, type Template as Node, TypeGuards } from 'liquidjs';
import { ViewContext } from '../context.js';
import { HelperTag } from '../helper-calls.js';
import { caseTag, ifTag, unlessTag } from './control.js';
import type { MaybePromise, Work } from './eventual.js';
import { helperTag } from './helpers.js';
import { forTag, tablerowTag } from './loops.js';
import { assign, capture, counting, cycle, echo, output, raw } from './output.js';
import { includeTag, renderTag } from './partials.js';
import { Buffered, captured, interpreted, type Step, sequence, type TagCompiler, type Tools } from './steps.js';

const nothing: TagCompiler<unknown> = () => () => undefined;
const leaving =
  (flag: 'breakCalled' | 'continueCalled'): TagCompiler<unknown> =>
  () =>
  (context) =>
    void (context[flag] = true);

const compilers: Readonly<Record<string, TagCompiler<never>>> = {
  '#': nothing,
  assign,
  break: leaving('breakCalled'),
  capture,
  case: caseTag,
  comment: nothing,
  continue: leaving('continueCalled'),
  cycle,
  decrement: counting(-1),
  echo,
  for: forTag,
  if: ifTag,
  include: includeTag,
  increment: counting(1),
  liquid: ({ templates }: { templates: Node[] }, { block }) => block(templates),
  raw,
  render: renderTag,
  tablerow: tablerowTag,
  unless: unlessTag,
};

export interface CompilerSetting {
  readonly liquid: Liquid;
  /** The tags as they were before the application could replace any. */
  readonly ownTags: Liquid['tags'];
  /** Whether a name may lead to another template from one rendering to the next. */
  readonly reload: boolean;
  partialNodes(this: void, name: unknown, currentFile: string | undefined): Node[];
}

/**
 * Turns liquidjs's parse trees into closures over its own context, so that compiled and interpreted nodes can hold
 * one another. No text of a template becomes code.
 */
export class Compiler {
  readonly #byClass: ReadonlyMap<unknown, TagCompiler<never> | undefined>;
  readonly #steps = new WeakMap<Node, Step | string>();
  readonly #templates = new WeakMap<readonly Node[], Step>();
  readonly #tools: Tools;

  constructor({ liquid, ownTags, reload, partialNodes }: CompilerSetting) {
    this.#byClass = new Map(Object.entries(ownTags).map(([name, Tag]) => [Tag, compilers[name]]));
    this.#tools = {
      liquid,
      block: (nodes) => this.#block(nodes),
      partials: (currentFile) => {
        let [lastName, last]: [unknown, Step | undefined] = [undefined, undefined];
        return (name) => {
          if (last && name === lastName && typeof name === 'string' && !reload) return last;
          last = this.#template(partialNodes(name, currentFile));
          lastName = name;
          return last;
        };
      },
    };
    this.#takeOverBodies(liquid);
  }

  render(nodes: readonly Node[], context: ViewContext): MaybePromise<string> {
    return captured(this.#template(nodes), context);
  }

  #template(nodes: readonly Node[]): Step {
    let step = this.#templates.get(nodes);
    if (!step) this.#templates.set(nodes, (step = this.#block(nodes)));
    return step;
  }

  #block(nodes: readonly Node[]): Step {
    return sequence(
      nodes,
      nodes.map((node) => this.#stepOf(node)),
    );
  }

  #stepOf(node: Node): Step | string {
    let step = this.#steps.get(node);
    if (step === undefined) this.#steps.set(node, (step = this.#compile(node)));
    return step;
  }

  #compile(node: Node): Step | string {
    if ('str' in node && TypeGuards.isHTMLToken(node.token)) return node.str as string;
    if (node.constructor === Output) return output(node, this.#tools);
    if (node instanceof HelperTag) return helperTag(node, this.#tools);
    return this.#byClass.get(node.constructor)?.(node as never, this.#tools) ?? interpreted(node);
  }

  /** So that what stands inside a layout, a block or somebody's own tag is compiled all the same. */
  #takeOverBodies({ renderer }: Liquid): void {
    const interpret = renderer.renderTemplates.bind(renderer);
    function* compiled(body: Step, context: ViewContext, out: Emitter): Work<string> {
      yield body(context, out);
      return out.buffer;
    }
    renderer.renderTemplates = (nodes: Node[], context: Context, out?: Emitter) =>
      context instanceof ViewContext
        ? compiled(this.#block(nodes), context, out ?? new Buffered())
        : interpret(nodes, context, out);
  }
}
