import { type Exchange, ForecourtError, type ViewHelpers } from '../kernel/index.js';
import { blankVariables, type Variables, type ViewEngine } from './engine.js';
import { type MaybePromise, whenDone } from './maybe-promise.js';
import { asOutput, type Format, formatOf } from './format.js';
import { type Markup, toText } from './markup.js';
import { PendingWork } from './pending-work.js';
import type { Lookup, ScriptPath, ScriptPaths } from './script-paths.js';
import { findTemplate, type Template, withSuffix } from './template-sources.js';

/** A name such as `wishes/show`, which gets the engine's suffix, or a file's exact name. */
export type Script = string | { readonly file: string; readonly format?: Format };

/** Changes a finished page. */
export type OutputFilter = (output: string, view: View) => string | Promise<string>;

export type TemplateKind = 'scripts' | 'partials' | 'layouts';

/** The result of looking for a template. */
export interface Located {
  /** The file name that was looked for. */
  readonly name: string;
  /** Where the template is, or `undefined` if it was not found. */
  readonly file: string | undefined;
  /** The places that are searched, in order. */
  readonly searched: readonly string[];
}

/**
 * Called before each script, layout or partial that a view renders. A function that it returns is called afterwards.
 */
export type RenderObserver = (rendering: {
  readonly template: Template;
  readonly kind: TemplateKind;
  readonly variables: Readonly<Variables>;
}) => (() => void) | void;

/** One view's helpers. */
export interface HelperSet {
  readonly proxy: ViewHelpers;
  call(this: void, name: string, positional: unknown[], named?: Variables): unknown;
  instanceOf(name: string, module: string): object;
}

/** What all of an application's views share. */
export interface ViewEnvironment {
  readonly engine: ViewEngine;
  readonly paths: ScriptPaths;
  readonly globals: Variables;
  readonly filters: readonly { filter: OutputFilter; module?: string }[];
  readonly defaultModule: string;
  readonly doctype: string;
  readonly serverUrl: string | undefined;
  /** Whether views keep what the engine's warnings need. */
  readonly isDevelopment: boolean;
  /** Under escaping by context, replaces a URL that has an unsafe scheme. */
  readonly checkUrl?: (url: string, isImage: boolean) => string;
  helpersFor(view: View): HelperSet;
  replacedHelpersIn(module: string): string[];
}

/** What a view takes in place of a request. */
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
  /** The variables of the page's scripts and layout. */
  readonly variables: Variables = blankVariables();
  /** Variables that partials see too. It starts with those for every page. */
  readonly globals: Variables;
  /** The request's exchange, or `undefined` when rendering with no request. */
  readonly exchange: Exchange | undefined;
  /** The view whose page this one is a part of, under the `action` helper. */
  readonly parent: View | undefined;
  /** The module, locale and server URL that the view was created with. */
  readonly setting: Readonly<ViewSetting>;
  /** The page's doctype by its name in ZF1, such as `HTML5`. Helpers write their tags to suit it. */
  doctype: string;
  /** While the current module is one of these, templates are looked for in all of them, in this order. */
  searchOrder: readonly string[];
  /** For tools that show what was rendered. An embedded action's view has its parent's. */
  readonly observers: RenderObserver[];
  readonly #environment: ViewEnvironment;
  readonly #filters: OutputFilter[] = [];
  #paths: readonly ScriptPath[];
  #helpers: HelperSet | undefined;
  readonly #pending = new PendingWork();
  /** The variables that nobody has assigned since `watch()`. */
  #watched: Variables | undefined;
  #assignedInstances: object[] | undefined;

  /** @internal */
  constructor(environment: ViewEnvironment, exchange: Exchange | undefined, setting: ViewSetting = {}, parent?: View) {
    this.#environment = environment;
    this.#paths = parent ? parent.#paths : [];
    this.globals = Object.assign(blankVariables(), parent?.globals ?? environment.globals);
    this.exchange = exchange;
    this.parent = parent;
    this.setting = Object.assign({}, setting, { serverUrl: setting.serverUrl ?? environment.serverUrl });
    this.doctype = parent?.doctype ?? environment.doctype;
    this.observers = parent?.observers ?? [];
    this.searchOrder = parent?.searchOrder ?? noModules;
  }

  /** The module whose templates are looked in first. */
  get module(): string {
    return this.exchange?.request.module || this.setting.module || this.#environment.defaultModule;
  }

  /** The suffix of the engine's files. */
  get suffix(): string {
    return this.#environment.engine.suffix;
  }

  /** The view helpers, each built when it is first used. */
  get helpers(): ViewHelpers {
    return this.helperSet.proxy;
  }

  /** @internal */
  get helperSet(): HelperSet {
    return (this.#helpers ??= this.#environment.helpersFor(this));
  }

  /** Sets one variable. */
  assign(name: string, value: unknown): void;
  /** Sets a variable for each of an object's own fields. */
  assign(variables: object): void;
  assign(nameOrVariables: string | object, value?: unknown): void {
    const given = typeof nameOrVariables === 'string' ? { [nameOrVariables]: value } : nameOrVariables;
    Object.assign(this.variables, given);
    if (this.#environment.isDevelopment && given instanceof Object) (this.#assignedInstances ??= []).push(given);
    if (this.#watched) for (const name of Object.keys(given)) delete this.#watched[name];
  }

  /** Returns a function that returns the variables assigned since this call. */
  watch(): () => Variables {
    const before = (this.#watched = Object.assign(blankVariables(), this.variables));
    return () =>
      Object.fromEntries(Object.entries(this.variables).filter(([name, value]) => !Object.is(before[name], value)));
  }

  /** Looks in a folder first, for the current module's scripts and for all partials. One that is missing is skipped. */
  addScriptPath(folder: string | URL, { module = this.module } = {}): void {
    this.#addPath('scripts', folder, module);
  }

  /** Looks for layouts in a folder first, for this request. A missing folder is skipped. */
  addLayoutPath(folder: string | URL): void {
    this.#addPath('layouts', folder, undefined);
  }

  /** Adds an output filter for this page alone. */
  addFilter(filter: OutputFilter): void {
    this.#filters.push(filter);
  }

  /**
   * Makes a URL fit for a helper to print. Under escaping by context, one with an unsafe scheme is replaced and logged.
   * `isImage` also allows a raster image as `data:`.
   */
  checkedUrl<Url>(url: Url, { isImage = false } = {}): Url | string {
    const { checkUrl } = this.#environment;
    if (!checkUrl || url === undefined || url === null || typeof url === 'boolean') return url;
    return checkUrl(toText(url), isImage);
  }

  /** Whether the current module has this view script. */
  has(script: Script): boolean {
    return this.#lookup.scripts.some((source) => source.find(this.#fileOf(script)));
  }

  /** Where a template is, or where it was looked for. */
  locate(script: Script, kind: TemplateKind): Located {
    const [name, sources] = [this.#fileOf(script), this.#lookup[kind]];
    const file = sources.find((source) => source.find(name))?.find(name)?.file;
    return { name, file, searched: [...new Set(sources.map(({ label }) => label))] };
  }

  /** Whether a layout of this name exists. */
  hasLayout(layout: string): boolean {
    return this.#lookup.layouts.some((source) => source.find(this.#fileOf(layout)));
  }

  /** Renders a script of the module, or else of the application, with the variables as they are now. */
  async render(script: Script, variables?: Variables): Promise<string> {
    return this.#render(script, 'partials', this.variables, variables);
  }

  /** Renders a layout with the view's variables, and `variables` on top of them. */
  async renderLayout(layout: string, variables?: Variables): Promise<string> {
    return this.renderLayoutMaybeAsync(layout, variables);
  }

  /** Renders a script with only these variables and the globals. Returns `Markup`, unless the script is plain text. */
  async partial(script: string, variables?: object): Promise<Markup | string> {
    return this.partialMaybeAsync(script, variables);
  }

  /** Renders a script of the module into a segment. Its place is taken at once, so the call need not be awaited. */
  renderInto(segment: string | undefined, script: Script): Promise<void> {
    if (!this.exchange) throw needsRequest('renderInto()');
    return this.#pending.add((async () => this.renderIntoMaybeAsync(segment, script))());
  }

  /** Waits for every `renderInto`, and throws the error of one that nobody awaited. */
  async settle(): Promise<void> {
    return this.settleMaybeAsync();
  }

  /** Like `renderLayout`, but returns a promise only if it has to wait, and may throw at once. */
  renderLayoutMaybeAsync(layout: string, variables?: Variables): MaybePromise<string> {
    return this.#render(layout, 'layouts', this.variables, variables);
  }

  /** Like `partial`, but returns a promise only if it has to wait, and may throw at once. */
  partialMaybeAsync(script: string, variables?: object): MaybePromise<Markup | string> {
    return whenDone(this.#render(script, 'partials', variables), (output) => asOutput(formatOf(script), output));
  }

  /**
   * Like `renderInto`, but returns a promise only if it has to wait, and may throw at once. The caller must await that
   * promise, as `settle` does not.
   */
  renderIntoMaybeAsync(segment: string | undefined, script: Script): MaybePromise {
    if (!this.exchange) throw needsRequest('renderInto()');
    const { response } = this.exchange;
    // Text that was not escaped must not go out as HTML.
    if (formatOf(this.#fileOf(script)) === 'text' && response.getHeader('Content-Type') === undefined) {
      response.setHeader('Content-Type', 'text/plain; charset=utf-8');
    }
    const fill = response.reserve(segment);
    return whenDone(this.#render(script, 'scripts', this.variables), fill);
  }

  /** Like `settle`, but returns a promise only if a rendering is pending. */
  settleMaybeAsync(): MaybePromise {
    return this.#pending.isEmpty ? undefined : this.#pending.settle();
  }

  /** The output filters that apply to this page: the application's, then the page's own. */
  get filters(): OutputFilter[] {
    const shared = this.#environment.filters.filter(({ module = this.module }) => module === this.module);
    return [...shared.map(({ filter }) => filter), ...this.#filters];
  }

  /** Passes a finished page through the output filters. */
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
    return new View(this.#environment, exchange, this.setting, this);
  }

  get #lookup(): Lookup {
    const { module, searchOrder } = this;
    return this.#environment.paths.lookup(module, this.#paths, searchOrder.includes(module) ? searchOrder : undefined);
  }

  #addPath(kind: ScriptPath['kind'], folder: string | URL, module: string | undefined): void {
    const source = this.#environment.paths.folder(folder);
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
    const output = this.#environment.engine.render(template, {
      variables,
      viewVariables: scope === this.variables ? this.variables : undefined,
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
