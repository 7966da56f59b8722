import type { Names, Params } from '../../kernel/index.js';
import { urlDecode, urlEncode } from '../url-coding.js';

/** What the route needs of a dispatcher. */
export interface KnownModules {
  readonly defaults: Readonly<Names>;
  hasModule(name: string): boolean;
}

/** `[/module]/controller/action/key/value/…` */
export class ModuleRoute {
  readonly #modules: KnownModules;

  constructor(modules: KnownModules) {
    this.#modules = modules;
  }

  match(path: string): Params {
    const { defaults } = this.#modules;
    const segments = path.split('/');
    let at = segments.findIndex(Boolean);
    const end = segments.findLastIndex(Boolean) + 1;
    const params = Object.create(null) as Params;
    params.module = this.#modules.hasModule(segments[at] ?? '') ? segments[at++] : defaults.module;
    params.controller = segments[at++] || defaults.controller;
    params.action = segments[at++] || defaults.action;
    for (; at + 1 < end; at += 2) {
      const [key, value] = [urlDecode(segments[at] ?? ''), urlDecode(segments[at + 1] ?? '')];
      if (key === '' || key === '__proto__' || Object.hasOwn(defaults, key)) continue;
      const earlier = params[key];
      if (Array.isArray(earlier)) earlier.push(value);
      else params[key] = earlier === undefined ? value : [earlier, value];
    }
    return params;
  }

  assemble(params: Params): string {
    const { defaults } = this.#modules;
    const { module, controller, action, ...rest } = params;
    const pairs = Object.entries(rest).flatMap(([key, values]) =>
      [values].flat().flatMap((value) => (value === undefined || value === null ? [] : [key, value])),
    );
    const segments = [controller || defaults.controller, action || defaults.action, ...pairs];
    if (segments.length === 2 && segments[1] === defaults.action) segments.pop();
    if (segments.length === 1 && segments[0] === defaults.controller) segments.pop();
    if (module && module !== defaults.module) segments.unshift(module);
    return segments.map((segment) => urlEncode(segment === true ? '1' : `${segment as string}`)).join('/');
  }
}
