import type { Names } from '../../../../../kernel/index.js';
import type { ActionFact } from '../facts.js';
import type { Shape } from './shapes.js';
import { Variables } from './variables.js';

/** A template that code renders by name. */
export interface Rendering {
  readonly name: string;
  readonly variables: Variables;
  /** `view` sees the request's variables too, and `partial` only its own. The others have no request. */
  readonly kind: 'view' | 'partial' | 'mail' | 'model';
}

/** What a piece of code does that bears on templates. */
export class Effects {
  readonly variables = new Variables();
  readonly globals = new Variables();
  /** The scripts that it chooses in place of an action's own. `undefined` is one that is computed. */
  readonly scripts: (string | undefined)[] = [];
  /** Where it forwards to. A name that is absent stays as it is, and `*` is one that is computed. */
  readonly forwards: Partial<Names>[] = [];
  readonly renderings: Rendering[] = [];
  /** The params that it sets for every URL. `*` is one that is computed. */
  readonly globalParams: string[] = [];
  /** The view helpers that it registers. */
  readonly helpers: string[] = [];
  /** Whether it leaves the controller's folder out of a script's path. */
  noController = false;

  merge(other: Effects): this {
    this.variables.merge(other.variables);
    this.globals.merge(other.globals);
    this.scripts.push(...other.scripts);
    this.forwards.push(...other.forwards);
    this.renderings.push(...other.renderings);
    this.globalParams.push(...other.globalParams);
    this.helpers.push(...other.helpers);
    this.noController ||= other.noController;
    return this;
  }
}

/** What is known of the project's code. */
export interface Code {
  /** What plugins, helpers and all else outside controllers do, to any request. */
  readonly ambient: Effects;
  /** All that any code does. */
  readonly all: Effects;
  /** Nothing, if the action's source is not to be found. */
  effectsOf(action: ActionFact): Effects | undefined;
  helperOf(name: string): { result: Shape; isOwn: boolean };
}
