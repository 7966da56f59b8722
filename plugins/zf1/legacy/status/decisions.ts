import type { Names } from '../../../../kernel/index.js';
import type { ApplicationInfo } from '../../../index.js';
import { option } from '../../../kit/index.js';
import type { Guard } from './guards.js';
import { sameName } from './php-classes.js';
import { iniText } from './route-config.js';

/** What the application says of one guard. */
export interface Decision {
  readonly isWaived: boolean;
  /** Names of plugins, and methods of the ported controller such as `init()`. Each may end in `in MODULE`. */
  readonly replacements: readonly string[];
  /** The file in a `plugins` folder, or the plugin given in code, that stands for its class. */
  readonly supplier: string | undefined;
}

const configLine = (key: string, text: string): string => `resources.frontController.${key}[] = ${iniText(text)}`;

type GuardWithActions = Guard & { readonly actions: readonly Names[] };

/**
 * The line that names a replacement. For a controller's hook it suggests the method of the same purpose, and only for
 * the module of `action`: a base controller that modules share often has an access check for just one of them.
 */
function replaceLine({ id, kind, actions }: GuardWithActions, action: Names): string {
  const method = /::(init|postDispatch)$/i.exec(id)?.[1]?.toLowerCase();
  const own = method === 'init' ? 'init()' : method ? 'postDispatch()' : 'preDispatch()';
  const scope = actions.some(({ module }) => module !== action.module) ? ` in ${action.module}` : '';
  return configLine('replace', `${id} => ${kind === 'controller' ? own + scope : 'PLUGIN'}`);
}

/** The lines of config, indented, of which any one accounts for a guard around an action. */
export function remedyLines(guard: GuardWithActions, action: Names): string[] {
  const replacing = guard.isListed ? [] : [replaceLine(guard, action)];
  return [...replacing, configLine('waive', guard.id)].map((line) => `  ${line}`);
}

/** Returns the replacements that hold for a module, without their `in MODULE`. */
export function replacementsIn({ replacements }: Decision, module: string): string[] {
  return replacements.flatMap((replacement) => {
    const [by = '', scope = module] = replacement.split(/\s+in\s+/);
    return scope.toLowerCase() === module ? [by] : [];
  });
}

/** The waivers, replacements and plugin files by which an application accounts for its PHP. */
export class Decisions {
  readonly #application: ApplicationInfo;
  readonly #guards: readonly Guard[];
  readonly #waived: readonly string[];
  readonly #replaced: readonly { entry: string; id: string; by: string }[];
  readonly #suppliers: ReadonlyMap<string, string>;

  constructor(application: ApplicationInfo, guards: readonly Guard[]) {
    const list = (key: string): readonly string[] =>
      option.list.safeParse(application.setting(`resources.frontController.${key}`)?.value).data?.filter(Boolean) ?? [];
    this.#application = application;
    this.#guards = guards;
    this.#waived = list('waive');
    this.#replaced = list('replace').map((entry) => {
      const [id = '', by = ''] = entry.split('=>').map((it) => it.trim());
      return { entry, id, by };
    });
    const classes = guards.filter(({ kind }) => kind === 'plugin' || kind === 'helper').map(({ id }) => id);
    this.#suppliers = classes.length > 0 ? application.suppliersOf(classes) : new Map();
  }

  of({ id, isListed }: Guard): Decision {
    // The boot decides on a listed class. It heeds the case of a waiver, and knows no replacements.
    const replaced = isListed ? [] : this.#replaced.filter((it) => sameName(it.id, id) && it.by);
    return {
      isWaived: this.#waived.some((it) => (isListed ? it === id : sameName(it, id))),
      replacements: replaced.map(({ by }) => by),
      supplier: this.#suppliers.get(id),
    };
  }

  /** Describes each entry that has no effect. */
  get unmatched(): string[] {
    const { env } = this.#application;
    const isGuard = (name: string): boolean => this.#guards.some(({ id }) => sameName(id, name));
    const routes = JSON.stringify(this.#application.setting('resources.router.routes')?.value ?? '');
    // The boot's own waivers also name route classes, config files and config keys.
    const isForBoot = (name: string): boolean => /^[^/]*\.[^/]*$/.test(name) || routes.includes(JSON.stringify(name));
    const nothing = `matches no PHP code in the environment "${env}". Correct it, or remove it.`;
    return [
      ...this.#waived
        .filter((it) => !isGuard(it) && !isForBoot(it))
        .map((it) => `${configLine('waive', it)} ${nothing}`),
      ...this.#replaced.flatMap(({ entry, id, by }) => {
        if (!by) return `${configLine('replace', entry)} names no replacement. Write it as "${id} => PLUGIN".`;
        return isGuard(id) ? [] : `${configLine('replace', entry)} ${nothing}`;
      }),
    ];
  }
}
