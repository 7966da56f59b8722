import { type Exchange, ForecourtError, type ViewHelpers } from '../kernel/index.js';
import { blankVariables, type Variables, type ViewEngine } from './engine.js';
import { type MaybePromise, whenDone } from './maybe-promise.js';
import { asOutput, type Format, formatOf } from './format.js';
import type { Markup } from './markup.js';
import { PendingWork } from './pending-work.js';
import type { Lookup, ScriptPath, ScriptPaths } from './script-paths.js';
import { findTemplate, type Template, withSuffix } from './template-sources.js';

/** A name such as `wishes/show`, which gets the engine's suffix, or a file's exact name. */
export type Script = string | { readonly file: string; readonly format?: Format };

/** Changes a finished page. */
export type OutputFilter = (output: string, view: View) => string | Promise<string>;

export type TemplateKind = 'scripts' | 'partials' | 'layouts';

export interface Located {
  readonly name: string;
  readonly file: string | undefined;
  readonly searched: readonly string[];
}

/** Hears of each script, layout or partial that a view renders. The function that it returns hears when that is over. */
export type RenderObserver = (rendering: {
  readonly template: Template;
  readonly kind: TemplateKind;
  readonly variables: Readonly<Variables>;
}) => (() => void) | void;

/** One view's helpers. */
export interface HelperSet {
  readonly exposed: ViewHelpers;
  call(this: void, name: string, positional: unknown[], named?: Variables): unknown;
}

/** What all of an application's views share. */
export interface Workshop {
  readonly engine: ViewEngine;
  readonly paths: ScriptPaths;
  readonly globals: Variables;
  readonly filters: readonly { filter: OutputFilter; module?: string }[];
  readonly defaultModule: string;
  readonly doctype: string;
  readonly serverUrl: string | undefined;
  /** Whether views keep what the engine's warnings need. */
  readonly isDevelopment: boolean;
  helpersFor(view: View): HelperSet;
}

export interface ViewSetting {
  /** The module whose templates come first. The default one by default. */
  module?: string;
  /** The locale for translations and translated routes. */
  locale?: string;
  /** `https://example.com`, for absolute URLs. */
  serverUrl?: string;
}

const noModules: readonly string[] = [];

/** One request's view, shared by its plugins, controllers, scripts and layout. E-mails and jobs get one too. */
export class View {
  readonly variables: Variables = blankVariables();
  /** Variables that partials see too. It starts with those for every page. */
  readonly globals: Variables;
  /** Absent when there is no request. */
  readonly exchange: Exchange | undefined;
  /** The view whose page this one is a part of, under the `action` helper. */
  readonly parent: View | undefined;
  readonly setting: Readonly<ViewSetting>;
  /** Its name in ZF1, such as `HTML5`. Helpers write their tags to suit it. */
  doctype: string;
  /** While the current module is one of these, templates are looked for in all of them, in this order. */
  searchOrder: readonly string[];
  /** For tools that show what was rendered. An embedded action's view has its parent's. */
  readonly observers: RenderObserver[];
  readonly #workshop: Workshop;
  readonly #filters: OutputFilter[] = [];
  #paths: readonly ScriptPath[];
  #helpers: HelperSet | undefined;
  readonly #pending = new PendingWork();
  /** The variables that nobody has assigned since `watch()`. */
  #watched: Variables | undefined;
  #assignedInstances: object[] | undefined;

  /** @internal */
  constructor(workshop: Workshop, exchange: Exchange | undefined, setting: ViewSetting = {}, parent?: View) {
    this.#workshop = workshop;
    this.#paths = parent ? parent.#paths : [];
    this.globals = Object.assign(blankVariables(), parent?.globals ?? workshop.globals);
    this.exchange = exchange;
    this.parent = parent;
    this.setting = { ...setting, serverUrl: setting.serverUrl ?? workshop.serverUrl };
    this.doctype = parent?.doctype ?? workshop.doctype;
    this.observers = parent?.observers ?? [];
    this.searchOrder = parent?.searchOrder ?? noModules;
  }

  get module(): string {
    return this.exchange?.request.module || this.setting.module || this.#workshop.defaultModule;
  }

  /** The suffix of the engine's files. */
  get suffix(): string {
    return this.#workshop.engine.suffix;
  }

  get helpers(): ViewHelpers {
    return this.helperSet.exposed;
  }

  /** @internal */
  get helperSet(): HelperSet {
    return (this.#helpers ??= this.#workshop.helpersFor(this));
  }

  assign(name: string, value: unknown): void;
  assign(variables: object): void;
  assign(nameOrVariables: string | object, value?: unknown): void {
    const given = typeof nameOrVariables === 'string' ? { [nameOrVariables]: value } : nameOrVariables;
    Object.assign(this.variables, given);
    if (this.#workshop.isDevelopment && given instanceof Object) (this.#assignedInstances ??= []).push(given);
    if (this.#watched) for (const name of Object.keys(given)) delete this.#watched[name];
  }

  /** Gives the function that tells which variables have been assigned since. */
  watch(): () => Variables {
    const before = (this.#watched = Object.assign(blankVariables(), this.variables));
    return () =>
      Object.fromEntries(Object.entries(this.variables).filter(([name, value]) => !Object.is(before[name], value)));
  }

  /** Looks in a folder first, for the current module's scripts and for all partials. One that is missing is skipped. */
  addScriptPath(folder: string | URL, { module = this.module } = {}): void {
    this.#addPath('scripts', folder, module);
  }

  addLayoutPath(folder: string | URL): void {
    this.#addPath('layouts', folder, undefined);
  }

  /** Adds an output filter for this page alone. */
  addFilter(filter: OutputFilter): void {
    this.#filters.push(filter);
  }

  has(script: Script): boolean {
    return this.#lookup.scripts.some((source) => source.find(this.#fileOf(script)));
  }

  /** Where a template is, or where it was looked for. */
  locate(script: Script, kind: TemplateKind): Located {
    const [name, sources] = [this.#fileOf(script), this.#lookup[kind]];
    const file = sources.find((source) => source.find(name))?.find(name)?.file;
    return { name, file, searched: [...new Set(sources.map(({ label }) => label))] };
  }

  hasLayout(layout: string): boolean {
    return this.#lookup.layouts.some((source) => source.find(this.#fileOf(layout)));
  }

  /** Renders a script of the module, or else of the application, with the variables as they are now. */
  async render(script: Script, variables?: Variables): Promise<string> {
    return this.#render(script, 'partials', this.variables, variables);
  }

  async renderLayout(layout: string, variables?: Variables): Promise<string> {
    return this.renderLayoutNow(layout, variables);
  }

  /** Renders a script with only these variables and the globals. It gives markup, unless the script is plain text. */
  async partial(script: string, variables?: object): Promise<Markup | string> {
    return this.partialNow(script, variables);
  }

  /** Renders a script of the module into a segment. Its place is taken at once, so the call need not be awaited. */
  renderInto(segment: string | undefined, script: Script): Promise<void> {
    if (!this.exchange) throw needsRequest('renderInto()');
    return this.#pending.add((async () => this.renderIntoNow(segment, script))());
  }

  /** Waits for every `renderInto`, and throws the error of one that nobody awaited. */
  async settle(): Promise<void> {
    return this.settleNow();
  }

  // The same again, but with a promise only if there is something to wait for.

  /** @internal */
  renderLayoutNow(layout: string, variables?: Variables): MaybePromise<string> {
    return this.#render(layout, 'layouts', this.variables, variables);
  }

  /** @internal */
  partialNow(script: string, variables?: object): MaybePromise<Markup | string> {
    return whenDone(this.#render(script, 'partials', variables), (output) => asOutput(formatOf(script), output));
  }

  /** @internal */
  renderIntoNow(segment: string | undefined, script: Script): MaybePromise {
    const { response } = this.exchange as Exchange;
    // Text that was not escaped must not go out as HTML.
    if (formatOf(this.#fileOf(script)) === 'text' && response.getHeader('Content-Type') === undefined) {
      response.setHeader('Content-Type', 'text/plain; charset=utf-8');
    }
    const fill = response.reserve(segment);
    return whenDone(this.#render(script, 'scripts', this.variables), fill);
  }

  /** @internal */
  settleNow(): MaybePromise {
    return this.#pending.isEmpty ? undefined : this.#pending.settle();
  }

  /** @internal The application's output filters, then this page's. */
  get filters(): OutputFilter[] {
    const shared = this.#workshop.filters.filter(({ module = this.module }) => module === this.module);
    return [...shared.map(({ filter }) => filter), ...this.#filters];
  }

  /** @internal */
  async filter(output: string): Promise<string> {
    for (const filter of this.filters) {
      output = await filter(output, this);
      if (typeof output !== 'string')
        throw new ForecourtError('FILTER_INVALID', `The output filter "${filter.name}" gave no text. Return the page.`);
    }
    return output;
  }

  /** @internal A view with variables of its own, for a part of this page. */
  branch(exchange: Exchange): View {
    return new View(this.#workshop, exchange, this.setting, this);
  }

  get #lookup(): Lookup {
    const { module, searchOrder } = this;
    return this.#workshop.paths.lookup(module, this.#paths, searchOrder.includes(module) ? searchOrder : undefined);
  }

  #addPath(kind: ScriptPath['kind'], folder: string | URL, module: string | undefined): void {
    const source = this.#workshop.paths.folder(folder);
    const isSame = (path: ScriptPath): boolean =>
      path.source === source && path.kind === kind && path.module === module;
    if (source) this.#paths = [{ kind, source, module }, ...this.#paths.filter((path) => !isSame(path))];
  }

  #fileOf(script: Script): string {
    return typeof script === 'string' ? withSuffix(script, this.suffix) : script.file;
  }

  #render(script: Script, kind: TemplateKind, scope?: object, over?: object): MaybePromise<string> {
    const surroundings = this.#lookup;
    const template = findTemplate(this.#fileOf(script), surroundings[kind]);
    const format = (typeof script === 'object' && script.format) || formatOf(template.name);
    // A copy, because later assignments must not reach this rendering, and `increment` writes to it.
    const variables = Object.assign(blankVariables(), scope, over);
    const observe = this.observers.length > 0 ? this.#observe.bind(this) : undefined;
    const end = observe?.(template, kind, variables);
    const output = this.#workshop.engine.render(template, {
      variables,
      globals: this.globals,
      format,
      surroundings,
      isActionScript: kind === 'scripts',
      assignedInstances: this.#assignedInstances,
      callHelper: (name, positional, named) => this.helperSet.call(name, positional, named),
      observe,
    });
    const result = typeof output === 'string' ? output : Promise.resolve(output);
    return end ? whenDone(result, (text) => (end(), text)) : result;
  }

  #observe(template: Template, kind: TemplateKind, variables: Variables): () => void {
    const ends = this.observers.map((observe) => observe({ template, kind, variables }));
    return () => ends.forEach((end) => end?.());
  }
}

export function needsRequest(what: string): ForecourtError {
  return new ForecourtError('REQUEST_MISSING', `${what} needs a request, and this view has none. Leave it out here.`);
}
