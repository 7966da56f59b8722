import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Context, defaultOperators, Liquid, LiquidError, type Operators, type Template as Node } from 'liquidjs';
import { ForecourtError, nearest, statusOf } from '../../kernel/index.js';
import type { Reference, RenderContext, Surroundings } from '../engine.js';
import { toText, unwrap } from '../markup.js';
import { findTemplate, type Template, type TemplateSource, withSuffix } from '../template-sources.js';
import { canEvaluate, type Compiled, Compiler, render } from './compiler/index.js';
import { ViewContext } from './context.js';
import { adaptDates } from './date-filters.js';
import { adaptFilters, type FilterCall } from './markup-filters.js';
import { liquidName, registerHelpers } from './helper-calls.js';
import { RenderState } from './render-state.js';
import { referencesIn } from './references.js';
import { observed } from './observed.js';
import type { LiquidSettings } from './settings.js';
import { adaptTags } from './tags.js';
import { TemplateWarnings } from './warnings.js';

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
class SourcedLiquid extends Liquid {
  readonly #compiler: Compiler | undefined;
  readonly #surroundings: Surroundings;
  readonly #isObserved: boolean;
  readonly #parsed = new WeakMap<Template, Node[]>();
  readonly #observed = { partials: new WeakMap<Template, Node[]>(), layouts: new WeakMap<Template, Node[]>() };
  readonly #compiled = new WeakMap<Template, Compiled>();
  readonly #byFile = new Map<string | undefined, Template>();

  constructor(surroundings: Surroundings, settings: LiquidSettings, isObserved: boolean) {
    const { timeLimit: renderLimit, memoryLimit, dateLocale: locale } = settings;
    super({ outputEscape: print, strictFilters: true, operators: { ...operators }, renderLimit, memoryLimit, locale });
    this.#surroundings = surroundings;
    this.#isObserved = isObserved;
    adaptTags(this);
    adaptDates(this, settings.timeZone);
    const [ownTags, ownOptions] = [{ ...this.tags }, flatOptions(this)];
    settings.configureLiquid?.(this);
    adaptFilters(this);
    registerHelpers(this, surroundings.helperNames);
    // The compiler supports only these options. With any others, the interpreter runs.
    if (!settings.compile || !canEvaluate() || !isDeepStrictEqual(flatOptions(this), ownOptions)) return;
    this.#compiler = new Compiler({
      liquid: this,
      ownTags,
      reload: settings.reload,
      nodesOf: (kind, name, from) =>
        kind === 'layouts' ? this.#layoutNodes(name, from) : this.#partialNodes(name, from),
    });
  }

  renderTemplate(template: Template, context: ViewContext): string | Promise<string> {
    if (!this.#compiler) return this.render(this.nodesOf(template), context) as Promise<string>;
    let code = this.#compiled.get(template);
    if (!code) this.#compiled.set(template, (code = this.#compiler.compile(this.nodesOf(template))));
    return render(code, context);
  }

  nodesOf(template: Template): Node[] {
    let nodes = this.#parsed.get(template);
    if (!nodes) {
      // Templates in code can share a name, and each must be told from the one that it extends.
      let { file } = template;
      while (template.file === template.name && this.#byFile.has(file)) file += ' ';
      this.#byFile.set(file, template);
      nodes = this.parse(template.text, file);
      this.#parsed.set(template, nodes);
    }
    return nodes;
  }

  // eslint-disable-next-line require-yield -- liquidjs drives it as a generator
  override *_parsePartialFile(file: unknown, _sync?: boolean, currentFile?: string): Generator<unknown, Node[]> {
    return this.#partialNodes(file, currentFile);
  }

  // eslint-disable-next-line require-yield -- as above
  override *_parseLayoutFile(file: unknown, _sync?: boolean, currentFile?: string): Generator<unknown, Node[]> {
    return this.#layoutNodes(file, currentFile);
  }

  /** liquidjs leaves the file out of some of its messages, and adds the place even after a full stop. */
  locate({ message, token }: LiquidError): string {
    const template = [...this.#byFile.values()].find(({ text }) => text === token.input);
    const located =
      token.file || !template
        ? message
        : message.replace(/, line:\d+, col:\d+$/, (place) => `, file:${template.file}${place}`);
    return located.replace(/\.(?=, file:.*, line:\d+, col:\d+$)/, '');
  }

  /** The next step, for liquidjs's messages about a tag or a filter that it does not know. */
  advise(message: string): string {
    const [, tag, filter] = /^(?:tag "(.*?)" not found|undefined filter: ([^\s,]+))/.exec(message) ?? [];
    const name = tag ?? filter;
    if (name === undefined) return message;
    const closed = this.#surroundings.helperNames.map(liquidName).find((helper) => tag === `end${helper}`);
    if (closed) return `${message}. A tag that takes a body ends in "do": {% ${closed} … do %}`;
    // A stray `endif` is not a misspelt tag, so nothing is suggested.
    const near = !tag?.startsWith('end') && nearest(name, Object.keys(tag ? this.tags : this.filters));
    return near ? `${message}. Did you mean "${near}"?` : message;
  }

  #partialNodes(file: unknown, currentFile: string | undefined): Node[] {
    return this.#pullIn(findTemplate(this.#nameOf(file, currentFile), this.#surroundings.partials), 'partials');
  }

  #layoutNodes(file: unknown, currentFile: string | undefined): Node[] {
    const name = this.#nameOf(file, currentFile);
    const sources: TemplateSource[] = [...new Set([...this.#surroundings.layouts, ...this.#surroundings.partials])];
    // A layout that extends its own name means the one that it overrides.
    const current = this.#byFile.get(currentFile);
    const own = current?.name === name ? sources.findIndex((source) => source.find(name) === current) : -1;
    return this.#pullIn(findTemplate(name, sources.slice(own + 1)), 'layouts');
  }

  #pullIn(template: Template, kind: 'partials' | 'layouts'): Node[] {
    if (!this.#isObserved) return this.nodesOf(template);
    let nodes = this.#observed[kind].get(template);
    if (!nodes) this.#observed[kind].set(template, (nodes = observed(this, this.nodesOf(template), template, kind)));
    return nodes;
  }

  #nameOf(file: unknown, currentFile: string | undefined): string {
    const name = withSuffix(toText(file), 'liquid');
    return /^\.\.?\//.test(name) ? posix.join(this.#byFile.get(currentFile)?.name ?? '', '..', name) : name;
  }
}

/** An error from liquidjs with one of our codes. Its message has the file, line and column. */
function explain(error: unknown, liquid: SourcedLiquid, { timeLimit, memoryLimit }: LiquidSettings): unknown {
  if (!LiquidError.is(error)) return error;
  const cause = error.originalError;
  const message = liquid.advise(liquid.locate(error));
  const coded = cause instanceof ForecourtError ? cause.code : undefined;
  // An HTTP error, from a promise among the variables say, keeps its meaning.
  if (cause && statusOf(cause) !== 500) return cause;
  if (coded) return new ForecourtError(coded, message.slice(coded.length + 2), { cause });

  const limit = message
    .replace(
      /^template render limit exceeded/,
      `A template ran for more than ${timeLimit} ms (timeLimit). Shorten its loops`,
    )
    .replace(
      /^memory alloc limit exceeded/,
      `A template made more than ${memoryLimit} characters or items (memoryLimit). Shorten its loops`,
    );
  if (limit !== message) return new ForecourtError('TEMPLATE_LIMIT', limit);
  const isSyntax = error.name === 'ParseError' || error.name === 'TokenizationError';
  if (isSyntax) return new ForecourtError('TEMPLATE_INVALID', `${message}\n${error.context}`);
  return new ForecourtError('TEMPLATE_FAILED', message, { cause });
}

export class LiquidRenderer {
  readonly #settings: LiquidSettings;
  // liquidjs tells a partial's loader nothing of the rendering, so each set of surroundings has its own instance.
  readonly #instances = new WeakMap<Surroundings, SourcedLiquid>();
  // Observed renderings have their own instances, so that other partials run unwrapped.
  readonly #observedInstances = new WeakMap<Surroundings, SourcedLiquid>();
  readonly #warnings: TemplateWarnings | undefined;

  constructor(settings: LiquidSettings, warn?: (message: string) => void) {
    this.#warnings = warn && new TemplateWarnings(warn);
    this.#settings = warn ? { ...settings, compile: false } : settings;
  }

  render(template: Template, request: RenderContext): string | Promise<string> {
    const settings = this.#settings;
    const liquid = this.#instanceFor(request);
    const fail = (error: unknown): never => {
      throw explain(error, liquid, settings);
    };
    try {
      const renderState = new RenderState(request, settings.maxDepth);
      const context =
        this.#warnings?.contextFor(request.variables, liquid, renderState) ??
        new ViewContext(request.variables, liquid, renderState);
      const output = liquid.renderTemplate(template, context);
      return typeof output === 'string' ? output : output.catch(fail);
    } catch (error) {
      return fail(error);
    }
  }

  referencesOf(template: Template, surroundings: Surroundings): Reference[] {
    const liquid = this.#instanceFor({ surroundings });
    try {
      return [...referencesIn(liquid.nodesOf(template), liquid, surroundings.helperNames)];
    } catch (error) {
      throw explain(error, liquid, this.#settings);
    }
  }

  #instanceFor({ surroundings, observe }: Pick<RenderContext, 'surroundings' | 'observe'>): SourcedLiquid {
    const instances = observe ? this.#observedInstances : this.#instances;
    let liquid = instances.get(surroundings);
    if (!liquid) {
      instances.set(surroundings, (liquid = new SourcedLiquid(surroundings, this.#settings, !!observe)));
      this.#warnings?.install(liquid);
    }
    return liquid;
  }
}
