import { basename, join, relative } from 'node:path';
import type { ActionFact, TemplateFacts } from '../facts.js';
import { letters } from '../letters.js';
import { type Code, Effects } from '../types/effects.js';
import { type Shape, union, unknown } from '../types/shapes.js';
import type { ControllerClass } from './controller-class.js';
import type { Source } from './source-file.js';

const stemOf = (path: string): string => letters(basename(path).replace(/\.\w+$/, ''));

/** Matches the running application's actions and helpers with their sources. */
export class ProjectCode implements Code {
  readonly ambient = new Effects();
  readonly all = new Effects();
  readonly #sources: readonly Source[];
  readonly #facts: TemplateFacts;
  readonly #root: string;
  readonly #declaredHelper: (name: string) => Shape;
  readonly #controllers = new Map<string, ControllerClass | undefined>();
  readonly #helpers = new Map<string, ReturnType<Code['helperOf']>>();
  readonly #byStem = new Map<string, Source[]>();

  constructor(root: string, facts: TemplateFacts, sources: readonly Source[], declaredHelper: (name: string) => Shape) {
    [this.#root, this.#facts, this.#sources, this.#declaredHelper] = [root, facts, sources, declaredHelper];
    for (const source of sources) {
      this.ambient.merge(source.ambient);
      this.all.merge(source.all);
      this.#byStem.set(stemOf(source.path), [...(this.#byStem.get(stemOf(source.path)) ?? []), source]);
    }
  }

  effectsOf(action: ActionFact): Effects | undefined {
    const key = `${action.module} ${action.controller}`;
    if (!this.#controllers.has(key))
      this.#controllers.set(key, this.#byFile(action) ?? this.#besideViews(action) ?? this.#byClassName(action));
    return this.#controllers.get(key)?.effectsOf(action.method);
  }

  helperOf(name: string): ReturnType<Code['helperOf']> {
    let helper = this.#helpers.get(name);
    if (!helper) {
      const own = (this.#byStem.get(letters(name)) ?? []).flatMap(({ helperResult }) =>
        helperResult ? [helperResult()] : [],
      );
      const isReplacedElsewhere = own.length === 0 && this.#facts.replacedHelpers.includes(name);
      if (isReplacedElsewhere || this.all.helpers.includes(name)) own.push(unknown);
      helper = { result: own.length > 0 ? union(...own) : this.#declaredHelper(name), isOwn: own.length > 0 };
      this.#helpers.set(name, helper);
    }
    return helper;
  }

  /** By the convention, in which `office_till` is `Office/TillController.ts`, below a folder that names its module. */
  #byFile({ module, controller }: ActionFact): ControllerClass | undefined {
    const { modules, defaultModule } = this.#facts;
    const parts = controller.split('_').map(letters);
    const others = Object.keys(modules)
      .filter((it) => it !== defaultModule)
      .map(letters);
    const found = (this.#byStem.get(`${parts.at(-1)}controller`) ?? []).filter(({ path }) => {
      const folders = relative(this.#root, path).split(/[\\/]/).slice(0, -1).map(letters);
      // A package's module has a folder of any name, so its controllers would pass for the default module's.
      if (module === defaultModule && (folders[0] === '' || folders.includes('nodemodules'))) return false;
      const above = folders.splice(0, folders.length - parts.length + 1);
      if (folders.join() !== parts.slice(0, -1).join() || above.at(-1) !== 'controllers') return false;
      return module === defaultModule ? !others.includes(above.at(-2) ?? '') : above.at(-2) === letters(module);
    });
    return found.length === 1 ? found[0]?.controllers.find(({ isDefault }) => isDefault)?.controller : undefined;
  }

  /** For a module in a folder of any name, as a package's is. Its templates show where that is. */
  #besideViews({ module, controller }: ActionFact): ControllerClass | undefined {
    if (module === this.#facts.defaultModule) return undefined;
    const templates = this.#facts.templates.filter((it) => it.module === module);
    const found = (this.#byStem.get(`${letters(controller)}controller`) ?? []).filter(({ path }) =>
      templates.some(({ file }) => file.startsWith(join(path, '../../views/'))),
    );
    return found.length === 1 ? found[0]?.controllers.find(({ isDefault }) => isDefault)?.controller : undefined;
  }

  /** For a controller that is registered in code, if only one class and one controller have its name. */
  #byClassName({ module, controller, className }: ActionFact): ControllerClass | undefined {
    const isShared = this.#facts.actions.some(
      (it) => it.className === className && (it.module !== module || it.controller !== controller),
    );
    const found = this.#sources.flatMap(({ controllers }) => controllers.filter(({ name }) => name === className));
    return found.length === 1 && !isShared ? found[0]?.controller : undefined;
  }
}
