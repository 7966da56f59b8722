import { type Exchange, ForecourtError } from '../kernel/index.js';
import type { Reference, Variables } from './engine.js';
import { asOutput, formatOf } from './format.js';
import type { Markup } from './markup.js';
import type { TemplatePlacement, Templates } from './script-paths.js';
import type { Template } from './template-sources.js';
import {
  type Located,
  type Script,
  type TemplateKind,
  type OutputFilter,
  View,
  type ViewSetting,
  type Workshop,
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
  readonly #workshop: Workshop;
  readonly #filters: Workshop['filters'][number][] = [];

  /** @internal */
  constructor(workshop: Omit<Workshop, 'filters'>) {
    this.#workshop = { ...workshop, filters: this.#filters };
    this.globals = workshop.globals;
  }

  /** Adds view scripts, which also serve as partials. The newest are looked in first. */
  addScripts(templates: Templates, placement?: TemplatePlacement): void {
    this.#workshop.paths.add('scripts', templates, placement);
  }

  addLayouts(templates: Templates, placement?: TemplatePlacement): void {
    this.#workshop.paths.add('layouts', templates, placement);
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
    const view = new View(this.#workshop, undefined, setting);
    view.assign(variables ?? {});
    return view.filter(String(await renderModel(view, model)));
  }

  /** @internal */
  get suffix(): string {
    return this.#workshop.engine.suffix;
  }

  /** @internal */
  locate(script: Script, kind: TemplateKind, setting: ViewSetting): Located {
    return new View(this.#workshop, undefined, setting).locate(script, kind);
  }

  /** @internal Every template, but for those in folders that requests add. */
  list(): { module: string; name: string; read: () => Template | undefined }[] {
    const { paths, defaultModule } = this.#workshop;
    return paths.all.flatMap(({ source, module = defaultModule }) =>
      source.names
        .filter((name) => name.endsWith(`.${this.suffix}`))
        .map((name) => ({ module, name, read: () => source.find(name) })),
    );
  }

  /** @internal */
  async referencesOf(template: Template, { module }: { module: string }): Promise<Reference[]> {
    const { engine, paths } = this.#workshop;
    return (await engine.referencesOf?.(template, paths.lookup(module, []))) ?? [];
  }

  /** @internal */
  viewFor(exchange: Exchange): View {
    return new View(this.#workshop, exchange);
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
