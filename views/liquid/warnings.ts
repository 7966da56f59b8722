import {
  BlockTag,
  type Context,
  type Drop,
  type Emitter,
  LayoutTag,
  type Liquid,
  type Template as Node,
  Token,
  toValue,
  Value,
} from 'liquidjs';
import { ViewContext } from './context.js';
import type { Handler } from './markup-filters.js';
import type { RenderState } from './render-state.js';

type Collection = Map<unknown, unknown> | Set<unknown>;

const isCollection = (value: unknown): value is Collection => value instanceof Map || value instanceof Set;

/** The filters that need an array or a plain object. `size` and the `for` tag do work on a Map or a Set. */
const listFilters = `compact concat find find_exp find_index first group_by group_by_exp has join json last map reject
  reject_exp reverse script_json slice sort sort_natural sum uniq where where_exp`.split(/\s+/);

function collectionProblem(use: string, collection: Collection): string {
  return collection instanceof Map
    ? `${use} does not work on a Map. Pass Object.fromEntries(map) to the template.`
    : `${use} does not work on a Set. Pass [...set] to the template.`;
}

const classOf = (object: object): string => (object.constructor as { name?: string } | undefined)?.name || 'object';

/** Finds a member below `Object.prototype`, without running a getter. */
function memberOf(object: object | null, key: string): PropertyDescriptor | undefined {
  if (object === null || object === Object.prototype) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? memberOf(Object.getPrototypeOf(object) as object | null, key);
}

/** Describes the method that a template was after, if `key` names one, or is `name` for `getName()`. */
function methodProblem(object: object, key: string): string | undefined {
  const method = memberOf(object, key) ? key : `get${key.charAt(0).toUpperCase()}${key.slice(1)}`;
  if (key === 'constructor' || Object.hasOwn(object, method)) return undefined;
  if (typeof memberOf(object, method)?.value !== 'function') return undefined;
  const isBuiltIn = Array.isArray(object) || object instanceof Date;
  const remedy = isBuiltIn ? 'Use a filter' : `Write a getter, "get ${key}()"`;
  return `"${key}" is empty, because templates cannot call the method ${method}() of ${classOf(object)}. ${remedy}, or pass the result from the action.`;
}

/** The argument of a node that mentions `text`. An `elsif` or a `when` is not on the line of its tag. */
function tokenOf(node: Node, text: string): Token {
  const tokens = [...(node.arguments?.() ?? [])].flatMap((it) => (it instanceof Value ? it.initial.postfix : [it]));
  const mentions = (token: Token): boolean => token.getText().split(/\W+/).includes(text);
  return tokens.find((token) => token instanceof Token && mentions(token)) ?? node.token;
}

/** Warns about what a template gets wrong without an error. For development only: it needs the interpreter. */
export class TemplateWarnings {
  readonly #warn: (message: string) => void;
  readonly #reported = new Set<string>();

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  /** Adds the checks to an instance, before it parses anything. */
  install(liquid: Liquid): void {
    const { renderer, filters, options } = liquid;
    const renderNodes = renderer.renderTemplates.bind(renderer);
    renderer.renderTemplates = (nodes, context, emitter) =>
      renderNodes(
        nodes.map((node) => ({ token: node.token, render: this.#render.bind(this, node) })),
        context,
        emitter,
      );

    const check = (context: Context, name: string, value: unknown): void => {
      if (isCollection(value) && context instanceof WatchedContext)
        this.#report(context, name, collectionProblem(`"${name}"`, value));
    };
    const contains = options.operators.contains as (left: unknown, right: unknown, context: Context) => boolean;
    options.operators.contains = (left: unknown, right: unknown, context: Context) => {
      check(context, 'contains', left);
      return contains(left, right, context);
    };
    for (const name of listFilters) {
      const filter = filters[name] as Handler | object | undefined;
      if (typeof filter !== 'function') continue;
      (filters as Record<string, unknown>)[name] = function (value, ...args) {
        check(this.context, name, value);
        return (filter as Handler).call(this, value, ...args);
      } satisfies Handler;
    }
  }

  /** Creates the context for one rendering. */
  contextFor(scope: object, liquid: Liquid, renderState: RenderState): ViewContext {
    return new WatchedContext(this, scope, liquid, renderState);
  }

  /** Warns if a property came out empty only because templates cannot reach it. */
  checkEmpty(context: WatchedContext, object: object, key: string): void {
    // liquidjs looks in the globals last, so this is a variable that no scope has.
    if (object === context.globals) return this.#checkAssigned(context, key);
    // With `toLiquid`, a class has chosen what templates see.
    if ('toLiquid' in object) return;
    const member = memberOf(object, key);
    if (isCollection(object) && (!member || typeof member.value === 'function')) {
      // The key is left out, as it may be a visitor's text, and one place would warn for every key.
      return this.#report(context, key, collectionProblem('Reading by key or position', object));
    }
    const problem = methodProblem(object, key);
    if (problem) this.#report(context, key, problem);
  }

  #checkAssigned(context: WatchedContext, name: string): void {
    const instance = context.renderState.request.assignedInstances?.find(
      (it) => !Object.hasOwn(it, name) && memberOf(it, name),
    );
    if (!instance || name === 'constructor') return;
    const problem = `"${name}" is empty, because only the fields of the ${classOf(instance)} became variables, and not its getters or methods. Pass it under a name, as in { model }, and read model.${name} from a getter.`;
    this.#report(context, name, problem);
  }

  *#render(node: Node, context: Context, emitter: Emitter): Generator<unknown, unknown> {
    if (!(context instanceof WatchedContext)) return (yield node.render(context, emitter)) as unknown;
    const { nodes } = context;
    nodes.push(node);
    if (
      node instanceof BlockTag &&
      context.renderState.request.isActionScript &&
      !nodes.some((it) => it instanceof LayoutTag)
    )
      this.#reportBlock(context, node.block);
    const output: unknown = yield node.render(context, emitter);
    nodes.pop();
    return output;
  }

  #reportBlock(context: WatchedContext, name: string): void {
    const segment = name || 'name';
    const problem = `{% block ${name} %} is printed in place, because an action's script is rendered before the layout. Render that part into a segment with this.render({ action: '${segment}', segment: '${segment}' }) and print {{ segments.${segment} }} in the layout, or use a placeholder.`;
    this.#report(context, name, problem);
  }

  #report({ nodes }: WatchedContext, mentioned: string, problem: string): void {
    const node = nodes.at(-1);
    if (!node) return;
    const [line, column] = tokenOf(node, mentioned).getPosition();
    const message = `${node.token.file?.trimEnd()}:${line}:${column}: ${problem}`;
    if (this.#reported.has(message)) return;
    this.#reported.add(message);
    this.#warn(message);
  }
}

class WatchedContext extends ViewContext {
  /** The nodes being rendered, outermost first. liquidjs does not tell a context where a variable is read. */
  readonly nodes: Node[];
  readonly #warnings: TemplateWarnings;

  constructor(
    warnings: TemplateWarnings,
    scope: object,
    liquid: Liquid,
    renderState: RenderState,
    parent?: WatchedContext,
  ) {
    super(scope, liquid, renderState, parent);
    this.nodes = parent?.nodes ?? [];
    this.#warnings = warnings;
  }

  override spawn(scope = {}): ViewContext {
    return new WatchedContext(this.#warnings, scope, this.liquid as Liquid, this.renderState, this);
  }

  override readProperty(object: object, name: string | number | Drop): unknown {
    const value = super.readProperty(object, name);
    if (value === undefined && typeof object === 'object' && object !== null) {
      const key: unknown = toValue(name);
      if (typeof key === 'string' || typeof key === 'number') this.#warnings.checkEmpty(this, object, String(key));
    }
    return value;
  }
}
