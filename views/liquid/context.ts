import { Context, Drop, type Liquid } from 'liquidjs';
import { blankVariables } from '../engine.js';
import { asOutput } from '../format.js';
import { Block, type Markup, unwrap } from '../markup.js';
import type { RenderState } from './render-state.js';

type Key = string | number;

/** liquidjs declares these members of its context private. */
interface Internals {
  readonly scopes: object[];
  findScope(name: Key): object;
}

/** Whether a template may read a member that an object inherits: a getter or a value, or a Drop's method. */
function isReadable(object: object, key: Key): boolean {
  if (key === 'constructor' || key === 'liquidMethodMissing') return false;
  for (
    let owner: unknown = Object.getPrototypeOf(object);
    owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    const member = Object.getOwnPropertyDescriptor(owner, key);
    if (member) return object instanceof Drop || typeof member.value !== 'function';
  }
  // Only a proxy has a member that nothing defines.
  return !(key in Object.prototype);
}

/** A liquidjs context that reads the getters of models, but not their methods or constructors. */
export class ViewContext extends Context {
  readonly renderState: RenderState;

  constructor(scope: object, liquid: Liquid, renderState: RenderState, parent?: Context) {
    const limits = { liquid, memoryLimit: parent?.memoryLimit, renderLimit: parent?.renderLimit };
    super(scope, liquid.options, { globals: renderState.request.globals }, limits);
    this.renderState = renderState;
    // liquidjs's own is a dictionary, which is slower to fill and to read.
    (this as unknown as Internals).scopes[0] = blankVariables();
  }

  override spawn(scope: object = blankVariables()): ViewContext {
    return new ViewContext(scope, this.liquid as Liquid, this.renderState, this);
  }

  /** What templates have rendered, as a value that is not escaped again. */
  output(text: string): Markup | string {
    return asOutput(this.renderState.request.format, text);
  }

  print(value: unknown): string {
    return this.renderState.print(value);
  }

  /** The body of a helper's tag, as its argument. */
  block(text: string): Block | string {
    return this.renderState.request.format === 'text' ? text : new Block(text);
  }

  capture(variable: string, text: string): void {
    this.memoryLimit.use(text.length);
    Reflect.set(this.bottom(), variable, this.output(text));
  }

  /** The innermost scope that has a variable, or else the globals. */
  scopeOf(name: Key): object {
    return (this as unknown as Internals).findScope(name);
  }

  /** The scope that is searched first. */
  get innermostScope(): object {
    const { scopes } = this as unknown as Internals;
    return scopes[scopes.length - 1] as object;
  }

  /** The scope that is searched second, if that is the template's variables, and otherwise the first again. */
  get outerScope(): object {
    return (this as unknown as Internals).scopes.length === 1 ? this.environments : this.innermostScope;
  }

  /** Counts work, and throws now and then if the time limit has passed. */
  spend(cost: number): void {
    if (this.renderState.spend(cost)) this.renderLimit.check();
  }

  override readProperty(given: object, name: Key | Drop): unknown {
    const object = unwrap(toLiquid(given));
    const key = (name instanceof Drop ? name.valueOf() : unwrap(name)) as Key;
    if (typeof object === 'function') return undefined;
    const isInherited = typeof object === 'object' && object !== null && !Object.hasOwn(object, key) && key in object;
    if (!isInherited) return super.readProperty(object as object, key);
    if (!isReadable(object, key)) return undefined;
    if (!(object instanceof Drop)) return Reflect.get(object, key) as unknown;
    const value: unknown = super.readProperty(object, key);
    return key === 'super' && 'superBlockRender' in object ? this.#asOutput(value) : value;
  }

  *#asOutput(rendering: unknown): Generator<unknown, unknown, string> {
    return this.output(yield rendering);
  }
}

function toLiquid(value: unknown): unknown {
  const convert = (value as { toLiquid?: () => unknown } | null | undefined)?.toLiquid;
  return typeof convert === 'function' ? toLiquid(convert.call(value)) : value;
}
