import { fileURLToPath } from 'node:url';
import type { Variables, ViewEngine } from './engine.js';
import { findTemplate, TemplateFolder, TemplateMap, type TemplateSource } from './templates.js';

/** A folder, or templates by name. */
export type Templates = string | URL | Readonly<Record<string, string>>;

export interface TemplatePlacement {
  /** The module that the templates belong to. Without one, every module has them. */
  module?: string;
  /** Looks here last instead of first, so that an application's own templates win. */
  fallback?: boolean;
}

type Kind = 'script' | 'layout' | 'partial';

interface Added extends TemplatePlacement {
  kind: Kind;
  source: TemplateSource;
}

/** The `views` service: where the application's templates are, and the engine that renders them. */
export class Views {
  readonly #engine: ViewEngine;
  readonly #reload: boolean;
  readonly #added: Added[] = [];
  readonly #sources = new Map<string, Record<Kind, TemplateSource[]>>();

  /** @internal */
  constructor(engine: ViewEngine, { reload }: { reload: boolean }) {
    this.#engine = engine;
    this.#reload = reload;
  }

  /** Adds view scripts, which also serve as partials. The newest are looked in first. */
  addScripts(templates: Templates, placement?: TemplatePlacement): void {
    this.#add('script', templates, placement);
  }

  addLayouts(templates: Templates, placement?: TemplatePlacement): void {
    this.#add('layout', templates, placement);
  }

  /** Adds templates that others can include, but that no action renders. */
  addPartials(templates: Templates, placement?: TemplatePlacement): void {
    this.#add('partial', templates, placement);
  }

  has(kind: 'script' | 'layout', name: string, module: string): boolean {
    return this.#sourcesOf(module)[kind].some((source) => source.find(name));
  }

  async render(kind: 'script' | 'layout', name: string, module: string, variables: Variables): Promise<string> {
    const sources = this.#sourcesOf(module);
    return this.#engine.render(findTemplate(name, sources[kind]), variables, sources.partial);
  }

  #add(kind: Kind, templates: Templates, placement: TemplatePlacement = {}): void {
    const given = templates instanceof URL ? fileURLToPath(templates) : templates;
    const source =
      typeof given === 'string' ? new TemplateFolder(given, { reload: this.#reload }) : new TemplateMap(given);
    this.#added.unshift({ kind, source, ...placement });
    this.#sources.clear();
  }

  #sourcesOf(name: string): Record<Kind, TemplateSource[]> {
    const known = this.#sources.get(name);
    if (known) return known;
    // A module's name can come from a URL, so only the known ones get a list of their own.
    if (name !== '' && !this.#added.some(({ module }) => module === name)) return this.#sourcesOf('');

    const rank = ({ module, fallback }: Added): number => (fallback ? 2 : 0) + (module === undefined ? 1 : 0);
    const added = this.#added.filter(({ module = name }) => module === name).sort((a, b) => rank(a) - rank(b));
    const of = (...kinds: Kind[]): TemplateSource[] =>
      added.filter(({ kind }) => kinds.includes(kind)).map(({ source }) => source);
    const sources = {
      script: of('script'),
      layout: of('layout'),
      partial: [...of('script', 'partial'), ...of('layout')],
    };
    this.#sources.set(name, sources);
    return sources;
  }
}
