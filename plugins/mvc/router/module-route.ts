import type { Params } from '../../../kernel/index.js';
import { fill, isSettableKey, isName, own, pairSegments, textOf } from './params.js';
import { BuiltInRoute, type KnownModules, type RouteInput, type RouteMatch, type RouteOutput } from './route.js';

/** The current params changed by the given ones, then the defaults. Current pairs keep their place. */
export function paramsToWrite({ params, current }: RouteOutput, defaults: Readonly<Params>): Params {
  const written: Params = {};
  for (const from of [current, params]) {
    for (const key of Object.keys(from)) {
      const value = Object.hasOwn(params, key) ? params[key] : from[key];
      if (value !== null && key !== '@locale' && !(value === '' && isName(key))) written[key] = value;
    }
  }
  return fill(written, defaults);
}

/** `module/controller/…rest`, without the default module, or a default controller that nothing follows. */
export function underController(
  { module, controller }: Params,
  rest: unknown[],
  defaults: Readonly<Params>,
): unknown[] {
  const segments = rest.length > 0 || textOf(controller) !== textOf(defaults.controller) ? [controller, ...rest] : [];
  return textOf(module) === textOf(defaults.module) ? segments : [module, ...segments];
}

export function withoutNames(params: Readonly<Params>): Params {
  const others: Params = {};
  for (const key of Object.keys(params)) if (!isName(key) && key !== '__proto__') others[key] = params[key];
  return others;
}

/** `[/module]/controller/action/key/value/…` */
export class ModuleRoute extends BuiltInRoute {
  readonly #modules: KnownModules;
  readonly #defaults: Readonly<Params>;

  constructor(defaults: Params, modules: KnownModules) {
    super();
    this.#modules = modules;
    this.#defaults = fill({ ...defaults }, { ...modules.defaults });
  }

  match({ segments, rawSegments }: RouteInput): RouteMatch {
    const remember: Params = {};
    const params: Params = {};
    let at = 0;
    for (const name of this.#modules.hasModule(rawSegments[0] ?? '') ? allNames : namesInModule) {
      // Names reach the dispatcher as they were sent, but must not be escaped twice in a built URL.
      if (segments[at]) [params[name], remember[name]] = [rawSegments[at], segments[at]];
      at++;
    }
    for (; at + 1 < segments.length; at += 2) {
      const [key = '', value] = [segments[at], segments[at + 1]];
      if (!isSettableKey(key)) continue;
      const earlier = own(params, key);
      if (Array.isArray(earlier)) earlier.push(value);
      else params[key] = remember[key] = earlier === undefined ? value : [earlier, value];
    }
    return { params: fill(params, this.#defaults), remember };
  }

  assemble(output: RouteOutput): string {
    const params = paramsToWrite(output, this.#defaults);
    const pairs = pairSegments(withoutNames(params));
    const needsAction = pairs.length > 0 || textOf(params.action) !== textOf(this.#defaults.action);
    const rest = needsAction ? [params.action, ...pairs] : [];
    return underController(params, rest, this.#defaults).map(output.encode).join('/');
  }
}

const allNames = ['module', 'controller', 'action'];
const namesInModule = allNames.slice(1);
