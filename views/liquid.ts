import { posix } from 'node:path';
import { Liquid, type Template as Node } from 'liquidjs';
import type { Variables, ViewEngine } from './engine.js';
import { toHtml } from './markup.js';
import { findTemplate, suffix, type Template, type TemplateSource } from './templates.js';

/** A liquidjs that finds partials in our sources, and never touches the file system itself. */
class SourcedLiquid extends Liquid {
  readonly #partials: readonly TemplateSource[];
  readonly #parsed = new WeakMap<Template, Node[]>();
  readonly #namesByFile = new Map<string | undefined, string>();

  constructor(partials: readonly TemplateSource[]) {
    super({ outputEscape: toHtml, strictFilters: true });
    this.#partials = partials;
  }

  nodesOf(template: Template): Node[] {
    let nodes = this.#parsed.get(template);
    if (!nodes) {
      nodes = this.parse(template.text, template.file);
      this.#parsed.set(template, nodes);
      this.#namesByFile.set(template.file, template.name);
    }
    return nodes;
  }

  // eslint-disable-next-line require-yield -- liquidjs drives it as a generator
  override *_parsePartialFile(file: string, _sync?: boolean, currentFile?: string): Generator<unknown, Node[]> {
    const name = file.endsWith(suffix) ? file.slice(0, -suffix.length) : file;
    const path = /^\.\.?\//.test(name) ? posix.join(this.#namesByFile.get(currentFile) ?? '', '..', name) : name;
    return this.nodesOf(findTemplate(path, this.#partials));
  }

  override _parseLayoutFile(file: string, sync?: boolean, currentFile?: string): Generator<unknown, Node[]> {
    return this._parsePartialFile(file, sync, currentFile);
  }
}

export class LiquidEngine implements ViewEngine {
  // liquidjs tells a partial's loader nothing of the render, so each list of sources has its own instance.
  readonly #instances = new WeakMap<readonly TemplateSource[], SourcedLiquid>();

  async render(template: Template, variables: Variables, partials: readonly TemplateSource[]): Promise<string> {
    const liquid = this.#instances.get(partials) ?? new SourcedLiquid(partials);
    this.#instances.set(partials, liquid);
    return (await liquid.render(liquid.nodesOf(template), variables)) as string;
  }
}
