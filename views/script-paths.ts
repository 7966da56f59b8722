import { realpathSync } from 'node:fs';
import type { Surroundings } from './engine.js';
import { isFolder, toPath } from './files.js';
import { TemplateFolder, TemplateMap, type TemplateSource } from './template-sources.js';

/** A folder, or templates by name: each its text, or the URL of its file. */
export type Templates = string | URL | Readonly<Record<string, string | URL>>;

/** Where added templates go among the others. */
export interface TemplatePlacement {
  /** The module that the templates belong to. The default one's layouts and partials serve every module. */
  module?: string;
  /** Looks here last instead of first, so that an application's own templates win. */
  fallback?: boolean;
}

export interface ScriptPath {
  readonly kind: 'scripts' | 'layouts';
  readonly source: TemplateSource;
  /** Without one, it serves every module. */
  readonly module?: string;
}

/** Where one module looks for each kind of template, first place first. */
export interface Lookup extends Surroundings {
  readonly scripts: readonly TemplateSource[];
}

export interface PathSettings {
  readonly defaultModule: string;
  readonly suffix: string;
  readonly reload: boolean;
}

interface HelperNames {
  readonly names: readonly string[];
  readonly replaceableNames: ReadonlySet<string>;
}

/** The stack of script and layout paths, where the newest wins. */
export class ScriptPaths {
  readonly #settings: PathSettings;
  readonly #helpers: HelperNames;
  readonly #pinned: ScriptPath[];
  readonly #paths: ScriptPath[] = [];
  readonly #folders = new Map<string, TemplateFolder>();
  readonly #lookups = new Map<string, Lookup>();

  /** `templateMap` comes before all other places. */
  constructor(settings: PathSettings, templateMap: Readonly<Record<string, URL>>, helpers: HelperNames) {
    this.#settings = settings;
    this.#helpers = helpers;
    const source = new TemplateMap(templateMap, settings);
    this.#pinned =
      Object.keys(templateMap).length > 0
        ? [
            { kind: 'scripts', source },
            { kind: 'layouts', source },
          ]
        : [];
  }

  add(
    kind: ScriptPath['kind'],
    templates: Templates,
    { module = this.#settings.defaultModule, fallback }: TemplatePlacement = {},
  ): void {
    const given = templates instanceof URL ? toPath(templates) : templates;
    const source =
      typeof given === 'string' ? new TemplateFolder(given, this.#settings) : new TemplateMap(given, this.#settings);
    this.#paths[fallback ? 'push' : 'unshift']({ kind, source, module: module.toLowerCase() });
    this.#lookups.clear();
  }

  /** Each place once for its module, although a folder is often added twice: by convention, and by the config. */
  get all(): readonly ScriptPath[] {
    const isSame = (a: ScriptPath, b: ScriptPath): boolean =>
      a.module === b.module && a.source instanceof TemplateFolder && a.source.label === b.source.label;
    const distinct = this.#paths.filter((path, at) => !this.#paths.slice(0, at).some((it) => isSame(it, path)));
    return [...this.#pinned.slice(0, 1), ...distinct];
  }

  /** Returns the source for a folder that a request added, if it exists. Requests that add the same folder share it. */
  folder(location: string | URL): TemplateSource | undefined {
    const path = toPath(location);
    if (this.#folders.has(path) || !isFolder(path)) return this.#folders.get(path);
    const real = realpathSync(path);
    if (!this.#folders.has(real)) this.#folders.set(real, new TemplateFolder(real, this.#settings));
    return this.#folders.get(real);
  }

  /** `chosen` are one request's own paths, newest first. `order` are modules to look in, in place of the one named. */
  lookup(name: string, chosen: readonly ScriptPath[], order?: readonly string[]): Lookup {
    const isOwn = (path: ScriptPath): boolean =>
      path.module === undefined || (order ? order.includes(path.module) : path.module === name);
    // A module's name can come from a URL, so all those without templates share one entry.
    const keyOf = (module: string): string =>
      chosen.reduce((key, path) => `${key}\0${path.kind}${Number(isOwn(path))}${path.source.label}`, module);
    const key = order
      ? keyOf(`\0${order.join()}\0${chosen.map((it) => it.module).join()}`)
      : keyOf(this.#lookups.has(keyOf(name)) || this.#paths.some(isOwn) ? name : '');
    const known = this.#lookups.get(key);
    if (known?.helperNames === this.#helpers.names) return known;

    const all = [...chosen, ...this.#pinned, ...this.#paths];
    const own = all.filter(isOwn);
    if (order) own.sort((a, b) => order.indexOf(a.module ?? '') - order.indexOf(b.module ?? ''));
    const shared = all.filter(
      (path) => !isOwn(path) && (chosen.includes(path) || path.module === this.#settings.defaultModule),
    );
    const of = (kind: string, paths: ScriptPath[]): TemplateSource[] =>
      paths.filter((it) => it.kind === kind).map(({ source }) => source);
    const [scripts, layouts] = [of('scripts', [...own, ...shared]), of('layouts', [...own, ...shared])];
    const lookup = {
      scripts: of('scripts', own),
      partials: [...scripts, ...layouts],
      layouts,
      helperNames: this.#helpers.names,
      replaceableHelperNames: this.#helpers.replaceableNames,
    };
    this.#lookups.set(key, lookup);
    return lookup;
  }
}
