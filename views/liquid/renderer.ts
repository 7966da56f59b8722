import type { EscapingReport, Reference, RenderContext, Surroundings } from '../engine.js';
import type { Outline } from '../outline.js';
import type { Template } from '../template-sources.js';
import { ViewContext } from './context.js';
import { explain } from './errors.js';
import { referencesIn } from './references.js';
import { RenderState } from './render-state.js';
import type { LiquidSettings } from './settings.js';
import { type CreateEscaping, SourcedLiquid } from './sourced-liquid.js';
import { TemplateWarnings } from './warnings.js';

/** Renders and inspects templates, each with the liquidjs instance for its surroundings. */
export class LiquidRenderer {
  readonly #settings: LiquidSettings;
  // liquidjs tells a partial's loader nothing of the rendering, so each set of surroundings has its own instance.
  readonly #instances = new WeakMap<Surroundings, SourcedLiquid>();
  // Observed renderings have their own instances, so that other partials run unwrapped.
  readonly #observedInstances = new WeakMap<Surroundings, SourcedLiquid>();
  readonly #warnings: TemplateWarnings | undefined;
  readonly #escaping: CreateEscaping | undefined;

  constructor(settings: LiquidSettings, warn?: (message: string) => void, escaping?: CreateEscaping) {
    this.#escaping = escaping;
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
    return this.#inspect(surroundings, (liquid) => [...referencesIn(liquid.nodesOf(template), liquid)]);
  }

  outlineOf(template: Template, surroundings: Surroundings): Outline {
    return this.#inspect(surroundings, (liquid) => liquid.outlineOf(template));
  }

  escapingOf(template: Template, surroundings: Surroundings, escaping: CreateEscaping): EscapingReport {
    return this.#inspect(surroundings, (liquid) => liquid.escapingOf(template, escaping));
  }

  #inspect<Result>(surroundings: Surroundings, read: (liquid: SourcedLiquid) => Result): Result {
    const liquid = this.#instanceFor({ surroundings });
    try {
      return read(liquid);
    } catch (error) {
      throw explain(error, liquid, this.#settings);
    }
  }

  #instanceFor({ surroundings, observe }: Pick<RenderContext, 'surroundings' | 'observe'>): SourcedLiquid {
    const instances = observe ? this.#observedInstances : this.#instances;
    let liquid = instances.get(surroundings);
    if (!liquid) {
      instances.set(
        surroundings,
        (liquid = new SourcedLiquid(surroundings, this.#settings, !!observe, this.#escaping)),
      );
      this.#warnings?.install(liquid);
    }
    return liquid;
  }
}
