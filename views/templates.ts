import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { ForecourtError } from '../kernel/index.js';
import { readText } from './read-text.js';

export interface Template {
  /** Its name within its source, without the suffix: `wishes/show`. */
  readonly name: string;
  /** Where it came from, for messages. */
  readonly file: string;
  readonly text: string;
}

/** One place to look for templates. It gives the same object for as long as a template is unchanged. */
export interface TemplateSource {
  readonly label: string;
  find(name: string): Template | undefined;
}

export const suffix = '.liquid';

/** Templates given in code. */
export class TemplateMap implements TemplateSource {
  readonly label = '(templates in code)';
  readonly #templates: Map<string, Template>;

  constructor(texts: Readonly<Record<string, string>>) {
    this.#templates = new Map(Object.entries(texts).map(([name, text]) => [name, { name, file: name + suffix, text }]));
  }

  find(name: string): Template | undefined {
    return this.#templates.get(name);
  }
}

/** A folder of templates. Names are looked up in its listing, so no name can become a path to anything else. */
export class TemplateFolder implements TemplateSource {
  readonly label: string;
  readonly #reload: boolean;
  readonly #loaded = new Map<string, Template>();
  #files: Map<string, string>;

  constructor(folder: string, { reload }: { reload: boolean }) {
    this.label = folder;
    this.#reload = reload;
    this.#files = listTemplates(folder);
  }

  find(name: string): Template | undefined {
    const loaded = this.#loaded.get(name);
    if (loaded && !this.#reload) return loaded;
    if (this.#reload) this.#files = listTemplates(this.label);
    const file = this.#files.get(name);
    if (file === undefined) return undefined;
    const text = readText(file);
    if (text !== loaded?.text) this.#loaded.set(name, { name, file, text });
    return this.#loaded.get(name);
  }
}

function listTemplates(folder: string): Map<string, string> {
  const files = new Map<string, string>();
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return files;
  const inside = realpathSync(folder) + sep;
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const file = join(folder, path);
    if (!path.endsWith(suffix) || !statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
    if (realpathSync(file).startsWith(inside)) files.set(path.slice(0, -suffix.length).replaceAll(sep, '/'), file);
  }
  return files;
}

/** The first template of that name, or an error that lists where it was looked for. */
export function findTemplate(name: string, sources: readonly TemplateSource[]): Template {
  for (const source of sources) {
    const template = source.find(name);
    if (template) return template;
  }
  const places = [...new Set(sources.map(({ label }) => label))].join(', ') || 'no folder, as none was added';
  const message = `There is no ${JSON.stringify(name + suffix)}. Looked in ${places}. Create it, or render another.`;
  throw new ForecourtError('TEMPLATE_NOT_FOUND', message);
}
