import { ForecourtError } from '../../../kernel/index.js';
import type { Unusable } from '../config/document.js';
import { childOf, isBranch, type Node, nodeAt } from '../config/tree.js';
import { isBuiltInType } from '../../mvc/router/index.js';
import type { ErrorPolicy } from './error-policy.js';
import type { ListedClass } from './zf1.js';

/** Something that could stand for a PHP class: a file in a `plugins` folder, or a plugin given in code. */
export interface Candidate {
  readonly names: readonly string[];
  readonly module?: string;
}

const letters = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** `Auth` for `Shop_Plugin_Auth`, `Shop_Controller_Plugin_Auth` and `Shop_Auth_Plugin`. */
function shortName(className: string): string {
  const words = className.split(/[_\\]/).filter(Boolean);
  return (
    words
      .slice(1)
      .filter((word) => !/^(Controller|Plugins?|Router|Route)$/.test(word))
      .join('') ||
    (words.at(-1) ?? '')
  );
}

/** Returns the route types that are not built in, including those in chains. */
export function* customTypes(routes: Node | undefined, parent = 'resources.router.routes'): Generator<ListedClass> {
  for (const [name, route] of isBranch(routes?.value) ? routes.value : []) {
    const type = isBranch(route.value) ? route.value.get('type') : undefined;
    if (typeof type?.value === 'string' && /[_\\]/.test(type.value) && !isBuiltInType(type.value))
      yield { name: type.value, key: `${parent}.${name}.type`, where: type.where };
    yield* customTypes(childOf(route, 'chains'), `${parent}.${name}.chains`);
  }
}

/** Every plugin and route class that one section names, whether or not the section is sound. */
export function classesIn(section: Node): string[] {
  const plugins = nodeAt(section, ['resources', 'frontController', 'plugins']);
  const entries = isBranch(plugins?.value) ? [...plugins.value.values()] : [plugins];
  const names = entries.map((entry) => (childOf(entry, 'class') ?? entry)?.value);
  const types = [...customTypes(nodeAt(section, ['resources', 'router', 'routes']))].map(({ name }) => name);
  return [...names.filter((name): name is string => typeof name === 'string' && name !== ''), ...types];
}

/** Finds what supplies each of the PHP classes that a config names. Nothing stands for two of them. */
export class ClassFinder<Found extends Candidate> {
  readonly #candidates: readonly Found[];
  readonly #waived: readonly string[];
  readonly #taken = new Map<Found, string>();
  readonly #missing = new Map<string, Unusable>();

  constructor(candidates: readonly Found[], waived: readonly string[]) {
    this.#candidates = candidates;
    this.#waived = waived;
  }

  sourceOf(name: string): Found | undefined {
    const free = this.#candidates.filter((it) => (this.#taken.get(it) ?? name) === name);
    const found = this.#among(free, name);
    if (found) this.#taken.set(found, name);
    return found;
  }

  /** As `sourceOf`, but a class that is neither supplied nor waived is kept for `reportMissing`. */
  require({ name, key, where }: ListedClass, kind: 'plugin' | 'route'): Found | undefined {
    const found = this.sourceOf(name);
    if (found || this.#waived.includes(name) || this.#missing.has(name)) return found;
    const [risk, exported] =
      kind === 'plugin'
        ? ["It may be the site's access check", 'definePlugin({ … })']
        : ['Its URLs would be lost', '(config) => route'];
    const [short, full] = [`plugins/${shortName(name)}.ts`, `plugins/${name.replaceAll('\\', '_')}.ts`];
    const rival = this.#among(this.#candidates, name);
    const file = rival ? `${full} (${short} stands for ${this.#taken.get(rival)})` : `${short} or ${full}`;
    const remedies = `To supply it, make ${exported} the default export of ${file}. To do without it, add: resources.frontController.waive[] = "${name}"`;
    const fault = `${where()}: nothing supplies the ${kind} class ${name}`;
    this.#missing.set(name, {
      error: new ForecourtError('CLASS_MISSING', `${fault}. ${risk}. ${remedies}`),
      warning: `${fault}, so ${key} is left to PHP${kind === 'route' ? ', with the URLs of all routes of that class' : ''}.`,
      mayGuard: kind === 'plugin',
    });
    return undefined;
  }

  /** Throws one error that lists all missing classes, unless they can be left to PHP. */
  reportMissing(errorPolicy: ErrorPolicy): void {
    const missing = [...this.#missing.values()];
    if (errorPolicy.isLenient || missing.length === 0) return missing.forEach((part) => errorPolicy.skip(part));
    const note = this.#waived.length > 0 ? ["A section's waive[] replaces its parent's, so repeat those there."] : [];
    throw new ForecourtError('CLASS_MISSING', [...missing.map(({ error }) => error.detail), ...note].join('\n'));
  }

  #among(candidates: readonly Found[], name: string): Found | undefined {
    const called = (wanted: string): Found[] =>
      candidates.filter(({ names }) => names.some((it) => letters(it) === letters(wanted)));
    const short = called(shortName(name));
    const namespace = letters(name.split(/[_\\]/)[0] ?? '');
    return (
      called(name)[0] ??
      short.find(({ module }) => module && letters(module) === namespace) ??
      short.find(({ module }) => !module || module === 'default')
    );
  }
}
