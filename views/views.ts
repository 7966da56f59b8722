import { type Exchange, ForecourtError } from '../kernel/index.js';
import type { EscapingReport, Reference, Variables } from './engine.js';
import { asOutput, formatOf } from './format.js';
import type { Markup } from './markup.js';
import type { Outline } from './outline.js';
import type { TemplatePlacement, Templates } from './script-paths.js';
import type { Template } from './template-sources.js';
import {
  type Located,
  type Script,
  type TemplateKind,
  type OutputFilter,
  View,
  type ViewSetting,
  type ViewEnvironment,
} from './view.js';

/** A script or a layout, with its variables, and the children whose output becomes further variables. */
export type ViewModel = ({ script: string; layout?: never } | { layout: string; script?: never }) & {
  variables?: Variables;
  children?: Readonly<Record<string, ViewModel | readonly ViewModel[]>>;
};

/** The `views` service: where the application's templates are, and rendering with no request. */
export class Views {
  /** Variables for every page, partial and e-mail. */
  readonly globals: Variables;
  readonly #environment: ViewEnvironment;
  readonly #filters: ViewEnvironment['filters'][number][] = [];

  /** @internal */
  constructor(environment: Omit<ViewEnvironment, 'filters'>) {
    this.#environment = { ...environment, filters: this.#filters };
    this.globals = environment.globals;
  }

  /** Adds view scripts, which also serve as partials. The newest are looked in first. */
  addScripts(templates: Templates, placement?: TemplatePlacement): void {
    this.#environment.paths.add('scripts', templates, placement);
  }

  /** Adds layouts. The newest are looked in first. */
  addLayouts(templates: Templates, placement?: TemplatePlacement): void {
    this.#environment.paths.add('layouts', templates, placement);
  }

  /** Adds an output filter for every page, or for those of one module. */
  addFilter(filter: OutputFilter, { module }: { module?: string } = {}): void {
    if (typeof filter !== 'function')
      throw new ForecourtError('FILTER_INVALID', 'An output filter is a function. Give one.');
    this.#filters.push({ filter, module });
  }

  /**
   * Renders with no request. URLs come out absolute, and `variables` are for every model in the tree.
   *
   * @example
   * await views.render({ layout: 'mail', children: { content: { script: 'mail/welcome', variables: { user } } } });
   */
  async render(
    model: ViewModel,
    { variables, ...setting }: ViewSetting & { variables?: Variables } = {},
  ): Promise<string> {
    const view = new View(this.#environment, undefined, setting);
    view.assign(variables ?? {});
    return view.filter(String(await renderModel(view, model)));
  }

  /** The extension of the engine's template files, without the dot. */
  get suffix(): string {
    return this.#environment.engine.suffix;
  }

  /** Finds a template's file for a module, and lists the places that are searched. */
  locate(script: Script, kind: TemplateKind, setting: ViewSetting): Located {
    return new View(this.#environment, undefined, setting).locate(script, kind);
  }

  /** Lists every template, except those in folders that requests add. */
  list(): { module: string; name: string; read: () => Template | undefined }[] {
    const { paths, defaultModule } = this.#environment;
    return paths.all.flatMap(({ source, module = defaultModule }) =>
      source.names
        .filter((name) => name.endsWith(`.${this.suffix}`))
        .map((name) => ({ module, name, read: () => source.find(name) })),
    );
  }

  /**
   * Parses a template without rendering it, and lists the partials, layouts, helpers and unknown filters that it uses.
   */
  async referencesOf(template: Template, { module }: { module: string }): Promise<Reference[]> {
    const { engine, paths } = this.#environment;
    return (await engine.referencesOf?.(template, paths.lookup(module, []))) ?? [];
  }

  /** Lists the standard view helpers, such as `url`, whose names lead to another class in a module. */
  replacedHelpers({ module }: { module: string }): string[] {
    return this.#environment.replacedHelpersIn(module);
  }

  /** Says what a template reads, prints and includes, if the engine can tell. */
  async outlineOf(template: Template, { module }: { module: string }): Promise<Outline | undefined> {
    const { engine, paths } = this.#environment;
    return engine.outlineOf?.(template, paths.lookup(module, []));
  }

  /** Whether each output is escaped for its place. */
  get escapesByContext(): boolean {
    return this.#environment.checkUrl !== undefined;
  }

  /** Finds the place of each of a template's outputs without rendering it, if the engine can. */
  async escapingOf(template: Template, { module }: { module: string }): Promise<EscapingReport | undefined> {
    const { engine, paths } = this.#environment;
    return engine.escapingOf?.(template, paths.lookup(module, []));
  }

  /** Creates a view for a request. The `view` plugin keeps one as `exchange.view`. */
  viewFor(exchange: Exchange): View {
    return new View(this.#environment, exchange);
  }
}

async function renderModel(view: View, model: ViewModel, above: readonly ViewModel[] = []): Promise<Markup | string> {
  const name = (model as ViewModel | undefined)?.script ?? (model as ViewModel | undefined)?.layout;
  if (typeof name !== 'string' || above.includes(model)) {
    throw new ForecourtError(
      'ARGUMENT_INVALID',
      "A view model has no script, or holds itself. Write { script: 'name' }.",
    );
  }
  const variables = { ...model.variables };
  // Children come first and in turn, so that what they put in the head and in placeholders is there for the parent.
  for (const [variable, children] of Object.entries(model.children ?? {})) {
    const outputs = [];
    for (const child of [children].flat()) outputs.push(await renderModel(view, child, [...above, model]));
    variables[variable] = Array.isArray(children) ? outputs : outputs[0];
  }
  return asOutput(
    formatOf(name),
    await (model.script === undefined ? view.renderLayout(name, variables) : view.render(name, variables)),
  );
}
