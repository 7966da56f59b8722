import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Context, defaultOperators, Liquid, type Operators, type Template as Node } from 'liquidjs';
import type { EscapingReport, Surroundings } from '../engine.js';
import { toText, unwrap } from '../markup.js';
import type { Outline } from '../outline.js';
import { findTemplate, type Template, type TemplateSource, withSuffix } from '../template-sources.js';
import { canEvaluate, type Compiled, Compiler, render } from './compiler/index.js';
import type { ViewContext } from './context.js';
import { adaptDates } from './date-filters.js';
import type { ContextualTemplates, EscapingSetting } from './escaping/index.js';
import { registerHelpers } from './helper-calls.js';
import { adaptFilters, type FilterCall } from './markup-filters.js';
import { observed } from './observed.js';
import { addPhpFilters } from './php/filters.js';
import { failingFirst, hideUnported, UnportedTag } from './php/unported.js';
import { partsIn } from './references.js';
import type { LiquidSettings } from './settings.js';
import { adaptTags } from './tags.js';
import { Outliner } from './typing/outline.js';

/** Escaping by context is loaded only where it is used, and so is handed in. */
export type CreateEscaping = (setting: Omit<EscapingSetting, 'log'>) => ContextualTemplates;

function print(this: FilterCall, value: unknown): string {
  return (this.context as ViewContext).print(value);
}

const contains = defaultOperators.contains as (left: unknown, right: unknown, context: Context) => boolean;

/** The other operators ask markup to compare itself. This one would search a string for its escaped form. */
const operators: Operators = {
  ...defaultOperators,
  contains: (left: unknown, right: unknown, context: Context) => contains(left, unwrap(right), context),
};

const flatOptions = ({ options }: Liquid): object => ({ ...options, operators: { ...options.operators } });

/** A liquidjs that finds partials in our sources, and never touches the file system itself. */
export class SourcedLiquid extends Liquid {
  readonly #compiler: Compiler | undefined;
  readonly #surroundings: Surroundings;
  readonly #isObserved: boolean;
  readonly #parsed = new WeakMap<Template, Node[]>();
  readonly #observed = { partials: new WeakMap<Node[], Node[]>(), layouts: new WeakMap<Node[], Node[]>() };
  readonly #compiled = new WeakMap<Node[], Compiled>();
  readonly #escaping: ContextualTemplates | undefined;
  /** The tags as they were before the application could replace any. */
  readonly #ownTags: Liquid['tags'];
  readonly #fileNames = new WeakMap<Template, string>();
  readonly #byFile = new Map<string | undefined, Template>();

  constructor(surroundings: Surroundings, settings: LiquidSettings, isObserved: boolean, escaping?: CreateEscaping) {
    const { timeLimit: renderLimit, memoryLimit, dateLocale: locale } = settings;
    super({ outputEscape: print, strictFilters: true, operators: { ...operators }, renderLimit, memoryLimit, locale });
    this.#surroundings = surroundings;
    this.#isObserved = isObserved;
    adaptTags(this);
    adaptDates(this, settings.timeZone);
    addPhpFilters(this, settings.timeZone);
    const [ownTags, ownOptions] = [{ ...this.tags }, flatOptions(this)];
    this.#ownTags = ownTags;
    settings.configureLiquid?.(this);
    adaptFilters(this);
    registerHelpers(this, surroundings);
    this.#escaping = escaping && this.#createEscaping(escaping);
    // The compiler supports only these options. With any others, the interpreter runs.
    if (!settings.compile || !canEvaluate() || !isDeepStrictEqual(flatOptions(this), ownOptions)) return;
    this.#compiler = new Compiler({
      liquid: this,
      ownTags,
      reload: settings.reload,
      nodesOf: (kind, name, from) => this.#pullIn(kind, name, from),
    });
  }

  renderTemplate(template: Template, context: ViewContext): string | Promise<string> {
    const nodes = this.#escaping?.nodesOf(template, context.renderState.request.format) ?? this.nodesOf(template);
    if (!this.#compiler) return this.render(nodes, context) as Promise<string>;
    let code = this.#compiled.get(nodes);
    if (!code) this.#compiled.set(nodes, (code = this.#compiler.compile(nodes)));
    return render(code, context);
  }

  nodesOf(template: Template): Node[] {
    let nodes = this.#parsed.get(template);
    if (!nodes) this.#parsed.set(template, (nodes = this.#parse(template)));
    return nodes;
  }

  /** Works on copies of its own, so that nothing changes for renderings, and no partial is out of date. */
  escapingOf(template: Template, escaping: CreateEscaping): EscapingReport {
    return this.#createEscaping(escaping).report(template);
  }

  #createEscaping(create: CreateEscaping): ContextualTemplates {
    return create({
      liquid: this,
      ownTags: this.#ownTags,
      parse: (template) => this.#parse(template),
      find: (kind, name, from) => this.#find(kind, name, from),
    });
  }

  #parse(template: Template): Node[] {
    let file = this.#fileNames.get(template);
    if (file === undefined) {
      // Templates in code can share a name, and each must be told from the one that it extends.
      file = template.file;
      while (template.file === template.name && this.#byFile.has(file)) file += ' ';
      this.#byFile.set(file, template);
      this.#fileNames.set(template, file);
    }
    const mayBeUnported = template.text.includes('endunported') && this.tags.unported === UnportedTag;
    const nodes = this.parse(mayBeUnported ? hideUnported(template.text) : template.text, file);
    return mayBeUnported ? failingFirst(nodes, partsIn(nodes, this)) : nodes;
  }

  // eslint-disable-next-line require-yield -- liquidjs drives it as a generator
  override *_parsePartialFile(file: unknown, _sync?: boolean, currentFile?: string): Generator<unknown, Node[]> {
    return this.#pullIn('partials', file, currentFile);
  }

  // eslint-disable-next-line require-yield -- as above
  override *_parseLayoutFile(file: unknown, _sync?: boolean, currentFile?: string): Generator<unknown, Node[]> {
    return this.#pullIn('layouts', file, currentFile);
  }

  outlineOf(template: Template): Outline {
    return new Outliner(this, this.#ownTags).outline(this.nodesOf(template));
  }

  /** The template with this text, among those that have been parsed. */
  templateWith(text: string): Template | undefined {
    return [...this.#byFile.values()].find((template) => template.text === text);
  }

  get helperNames(): readonly string[] {
    return this.#surroundings.helperNames;
  }

  #find(kind: 'partials' | 'layouts', file: unknown, currentFile: string | undefined): Template {
    const name = this.#nameOf(file, currentFile);
    if (kind === 'partials') return findTemplate(name, this.#surroundings.partials);
    const sources: TemplateSource[] = [...new Set([...this.#surroundings.layouts, ...this.#surroundings.partials])];
    // A layout that extends its own name means the one that it overrides.
    const current = this.#byFile.get(currentFile);
    const own = current?.name === name ? sources.findIndex((source) => source.find(name) === current) : -1;
    return findTemplate(name, sources.slice(own + 1));
  }

  #pullIn(kind: 'partials' | 'layouts', file: unknown, currentFile: string | undefined): Node[] {
    const escaped = this.#escaping?.load(kind, file, currentFile);
    const template = escaped?.template ?? this.#find(kind, file, currentFile);
    const nodes = escaped?.nodes ?? this.nodesOf(template);
    if (!this.#isObserved) return nodes;
    let wrapped = this.#observed[kind].get(nodes);
    if (!wrapped) this.#observed[kind].set(nodes, (wrapped = observed(this, nodes, template, kind)));
    return wrapped;
  }

  #nameOf(file: unknown, currentFile: string | undefined): string {
    const name = withSuffix(toText(file), 'liquid');
    return /^\.\.?\//.test(name) ? posix.join(this.#byFile.get(currentFile)?.name ?? '', '..', name) : name;
  }
}
