import { METHODS } from 'node:http';
import { ForecourtError, type Params, type Request } from '../../../kernel/index.js';
import { paramsToWrite, underController, withoutNames } from './module-route.js';
import { fill, isSettableKey, pairSegments, textOf } from './params.js';
import { BuiltInRoute, type KnownModules, type RouteInput, type RouteMatch, type RouteOutput } from './route.js';

/** The method that a form or header asks for. GET and HEAD cannot be overridden, so a link is always safe. */
export function methodOf(request: Request): string {
  if (request.method === 'GET' || request.method === 'HEAD') return request.method;
  const method = (
    request.getParam('_method') ||
    String(request.headers['x-http-method-override'] ?? '') ||
    request.method
  ).toUpperCase();
  if (METHODS.includes(method)) return method;
  const message = 'The _method field or X-HTTP-Method-Override header names no HTTP method. Send one such as PUT.';
  throw new ForecourtError('METHOD_UNKNOWN', message, { status: 400, badInput: true });
}

/** Reads what follows the controller into `values`, and returns the action for a GET of that path. */
function readResource(rest: readonly string[], values: Params): string {
  const readPairs = (segments: readonly string[]): void => {
    for (let at = 0; at < segments.length; at += 2) {
      const key = segments[at] ?? '';
      if (isSettableKey(key)) values[key] = segments[at + 1] ?? '';
    }
  };
  const [first] = rest;
  if (first === undefined) return values.id === undefined ? 'index' : 'get';
  if (first === 'index' || first === 'new') {
    readPairs(rest.slice(1));
    return first;
  }
  if (rest.length > 1 && rest.at(-1) === 'edit') {
    readPairs(rest.slice(0, rest.length % 2 === 0 ? -2 : -1));
    values.id = rest.at(-2);
    return 'edit';
  }
  readPairs(rest.length === 1 ? ['id', first] : rest);
  return 'get';
}

/** `[/module]/controller[/id]`, with the action chosen by the method. */
export class RestRoute extends BuiltInRoute {
  readonly #modules: KnownModules;
  readonly #defaults: Readonly<Params>;
  /** The controllers that are RESTful, by module. With none listed, all are. */
  readonly #restful: ReadonlyMap<string, readonly string[]>;

  constructor(defaults: Params, restful: ReadonlyMap<string, readonly string[]>, modules: KnownModules) {
    super();
    this.#modules = modules;
    this.#defaults = fill({ ...defaults }, { ...modules.defaults });
    this.#restful = restful;
  }

  match({ segments, rawSegments, exchange: { request } }: RouteInput): RouteMatch | undefined {
    if (segments.length === 0) return undefined;
    const at = Number(this.#modules.hasModule(rawSegments[0] ?? ''));
    const module = at > 0 ? rawSegments[0] : this.#defaults.module;
    const controller = rawSegments[at] || textOf(this.#defaults.controller);
    const listed = this.#restful.get(textOf(module));
    if (this.#restful.size > 0 && !listed?.includes(controller) && !listed?.includes('*')) return undefined;

    const values = withoutNames(request.params);
    const rest = segments.slice(at + 1);
    const shown = readResource(rest, values);
    const method = methodOf(request).toLowerCase();
    const has = (action: string): boolean =>
      this.#modules.isDispatchable?.({ module: textOf(module), controller, action }) === true;
    const isShown = request.method === 'GET' || (request.method === 'HEAD' && !has('head') && has(shown));
    const action = isShown ? shown : method === 'post' && rest.length > 0 ? 'put' : method;
    // What was posted, a password say, must not turn up in a link.
    const posted = Object(request.body) as Params;
    const inUrl = Object.entries(values).filter(([key, value]) => key === 'id' || posted[key] !== value);
    const remember = {
      module: at > 0 ? segments[0] : module,
      controller: segments[at] || controller,
      action,
      ...Object.fromEntries(inUrl),
    };
    return { params: fill({ module, controller, action, ...values }, this.#defaults), remember };
  }

  assemble(output: RouteOutput): string {
    const params = paramsToWrite(output, this.#defaults);
    const { index, ...others } = withoutNames(params);
    const page = params.action === 'new' || params.action === 'edit' ? [params.action] : [];
    const rest =
      index && index !== '0'
        ? ['index', ...pairSegments(others)]
        : [...(others.id === undefined ? [] : [others.id]), ...page];
    return underController(params, rest, this.#defaults).map(output.encode).join('/');
  }
}
