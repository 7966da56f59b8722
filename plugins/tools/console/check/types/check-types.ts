import type { Finding } from '../../command.js';
import type { Sample, TemplateFact, TemplateFacts } from '../facts.js';
import { Catalog } from './catalog.js';
import { paramsIn } from './doc.js';
import type { Code } from './effects.js';
import { type Page, pagesOf } from './pages.js';
import { type Origin, RouteUses } from './route-uses.js';
import { objectOf, type Shape, text, unknown } from './shapes.js';
import { usageOf } from './usage.js';
import { Variables } from './variables.js';
import { Walker } from './walker.js';

const shapesOf = (samples: Readonly<Record<string, Sample>>): Record<string, Shape> =>
  Object.fromEntries(
    Object.entries(samples).map(([name, it]) => [
      name,
      it === 'text' ? text : it === 'unknown' ? unknown : objectOf(shapesOf(it)),
    ]),
  );

/** One check of all templates: it starts a walk wherever code renders one, and then at those that are left. */
class TypeCheck {
  readonly #facts: TemplateFacts;
  readonly #code: Code;
  readonly #catalog: Catalog;
  readonly #routes: RouteUses;
  readonly #walker: Walker;
  /** The templates that another names as its partial. */
  readonly #partials = new Set<TemplateFact | undefined>();
  /** What converted templates hand to later ones. */
  readonly #shared = new Variables();

  constructor(facts: TemplateFacts, code: Code) {
    [this.#facts, this.#code] = [facts, code];
    const catalog = (this.#catalog = new Catalog(facts));
    const routes = (this.#routes = new RouteUses(facts));
    const globals = Variables.of(shapesOf(facts.globals)).merge(code.all.globals);
    this.#walker = new Walker({
      catalog,
      globals,
      routes,
      jsonOutputs: new Set(facts.jsonOutputs),
      helperOf: (name) => code.helperOf(name),
    });
    for (const template of facts.templates) {
      const { partials, shared } = usageOf(template.outline ?? []);
      for (const name of partials) this.#partials.add(catalog.find(name, template.module, template));
      for (const name of shared) this.#shared.add(name, unknown);
    }
  }

  run(): Finding[] {
    const pages = pagesOf(this.#facts, this.#code, this.#catalog);
    for (const { action, variables, origins, scripts } of pages)
      for (const script of scripts) this.#start(script, action.module, variables.merge(this.#shared), origins, false);
    this.#possibleScripts(pages);
    const anyPage = new Variables().merge(this.#code.all.variables, ...pages.map(({ variables }) => variables));
    this.#renderings(anyPage);
    this.#layouts(pages, anyPage);
    this.#others();
    const supplied = new Set([...this.#facts.globalParams, ...this.#code.all.globalParams]);
    if (!supplied.has('*')) this.#routes.judge(this.#walker.verdicts, supplied);
    return this.#walker.verdicts.findings;
  }

  #start(
    template: TemplateFact,
    module: string,
    variables: Variables,
    origins: readonly Origin[],
    isShared: boolean,
  ): void {
    this.#routes.addOrigins(template, origins);
    this.#walker.start(template, module, variables, isShared);
  }

  #possibleScripts(pages: readonly Page[]): void {
    const given = new Map<TemplateFact, Variables>();
    for (const { variables, possibleScripts } of pages)
      for (const script of possibleScripts) given.set(script, (given.get(script) ?? Variables.open()).merge(variables));
    for (const [script, variables] of given) this.#start(script, script.module, variables, ['anywhere'], false);
  }

  #renderings(anyPage: Variables): void {
    for (const { name, kind, variables } of this.#code.all.renderings) {
      const given = kind === 'view' ? new Variables().merge(anyPage, variables) : variables;
      const names = kind === 'mail' ? [name, `${name}.txt`] : [name];
      const origin = kind === 'mail' || kind === 'model' ? 'no request' : 'anywhere';
      // Which module's code it is, is not known. So a name that several modules have may mean any one of them.
      const found = Object.keys(this.#facts.modules).flatMap((module) =>
        names.map((it) => this.#catalog.find(it, module)),
      );
      const templates = [...new Set(found)].filter((it) => it !== undefined);
      const isAmbiguous = new Set(templates.map(({ module }) => module)).size > 1;
      for (const template of templates)
        this.#start(
          template,
          template.module,
          isAmbiguous ? Variables.open().merge(given) : given,
          [origin],
          kind === 'partial',
        );
    }
  }

  #layouts(pages: readonly Page[], anyPage: Variables): void {
    const { templates, layout, suffix } = this.#facts;
    const variables = Variables.of({ content: text, segments: unknown }).merge(anyPage, this.#shared);
    for (const rendering of this.#code.all.renderings)
      if (rendering.kind !== 'partial') variables.merge(rendering.variables);
    for (const template of templates.filter((it) => it.isLayout && !this.#partials.has(it))) {
      const isUsual = template.name === `${layout}.${suffix}`;
      // The folder of layouts also holds their partials, and layouts that only the `layout` tag uses.
      if (!isUsual && (this.#walker.hasWalked(template) || !usageOf(template.outline ?? []).reads.has('content')))
        continue;
      // Mail may be sent with a template whose name is computed, and whose data is not known.
      const given = isUsual ? variables : Variables.of({ subject: text }).merge(variables);
      this.#start(template, template.module, given, ['anywhere'], true);
      const own = pages.filter(
        ({ action, scripts }) => action.module === template.module && scripts.length > 0 && !action.errorPage,
      );
      const direct = own.filter(({ origins }) => origins.length === 1 && origins[0] !== 'anywhere');
      if (isUsual)
        this.#routes.addLayout(
          template,
          direct.map(({ action }) => action),
        );
    }
  }

  /** Nothing is known to render these, so only their `@param`s say what they get. Callers come before their partials. */
  #others(): void {
    const { templates } = this.#facts;
    for (const template of [...templates.filter((it) => !this.#partials.has(it)), ...templates]) {
      if (this.#walker.hasWalked(template)) continue;
      const params = paramsIn(template.text);
      const variables = params
        ? Variables.of(Object.fromEntries(params.map(({ name, shape }) => [name, shape])))
        : Variables.open();
      if (params) for (const name of ['forloop', 'partialCounter', 'partialTotalCount']) variables.add(name, unknown);
      this.#start(template, template.module, variables, ['anywhere'], true);
    }
  }
}

/** Compares the templates with what the code gives them. */
export const checkTypes = (facts: TemplateFacts, code: Code): Finding[] => new TypeCheck(facts, code).run();
