import { ForecourtError } from '../../kernel/index.js';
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

/** Finds what supplies each of the PHP classes that a config names. Nothing stands for two of them. */
export class ClassFinder<Found extends Candidate> {
  readonly #candidates: readonly Found[];
  readonly #waived: readonly string[];
  readonly #taken = new Map<Found, string>();

  constructor(candidates: readonly Found[], waived: readonly string[]) {
    this.#candidates = candidates;
    this.#waived = waived;
  }

  /** Nothing if the class is waived. */
  find({ name, where }: ListedClass, kind: 'plugin' | 'route'): Found | undefined {
    if (this.#waived.includes(name)) return undefined;
    const free = this.#candidates.filter((it) => (this.#taken.get(it) ?? name) === name);
    const called = (wanted: string): Found[] =>
      free.filter(({ names }) => names.some((it) => letters(it) === letters(wanted)));
    const short = called(shortName(name));
    const namespace = letters(name.split(/[_\\]/)[0] ?? '');
    const found =
      called(name)[0] ??
      short.find(({ module }) => module && letters(module) === namespace) ??
      short.find(({ module }) => !module || module === 'default');
    if (found) {
      this.#taken.set(found, name);
      return found;
    }
    const [risk, exported] =
      kind === 'plugin'
        ? ["It may be the site's access check", 'definePlugin({ … })']
        : ['Its URLs would be lost', '(config) => route'];
    const supply = `To supply it, make ${exported} the default export of plugins/${shortName(name)}.ts or plugins/${name.replaceAll('\\', '_')}.ts.`;
    const waive = `To do without it, add: resources.frontController.waive[] = "${name}"`;
    throw new ForecourtError(
      'CLASS_MISSING',
      `${where()}: nothing supplies the ${kind} class ${name}. ${risk}. ${supply} ${waive}`,
    );
  }
}
