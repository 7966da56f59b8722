import { readdirSync, realpathSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ForecourtError, nearest } from '../kernel/index.js';
import { isFile, isFolder } from './files.js';
import { readText } from './read-text.js';

/** A template that has been read. */
export interface Template {
  /** Its name within its source: `wishes/show.liquid`. */
  readonly name: string;
  /** Where it came from, for messages. */
  readonly file: string;
  /** Its source text. */
  readonly text: string;
}

/** One place to look for templates, such as a folder. */
export interface TemplateSource {
  /** Names the place in messages. */
  readonly label: string;
  /** The names of the templates here. */
  readonly names: readonly string[];
  /** Returns the template of that name, if it is here. The object is the same while the template is unchanged. */
  find(name: string): Template | undefined;
}

export function withSuffix(name: string, suffix: string): string {
  return name.endsWith(`.${suffix}`) ? name : `${name}.${suffix}`;
}

/** Templates in files, read on first use, or with `reload` on every use. */
class TemplateFiles {
  readonly #reload: boolean;
  readonly #loaded = new Map<string, Template>();

  constructor(reload: boolean) {
    this.#reload = reload;
  }

  read(name: string, locate: () => string | undefined): Template | undefined {
    const loaded = this.#loaded.get(name);
    if (loaded && !this.#reload) return loaded;
    const file = locate();
    if (file === undefined) return undefined;
    const text = readText(file);
    if (text !== loaded?.text) this.#loaded.set(name, { name, file, text });
    return this.#loaded.get(name);
  }
}

/** Templates by name: each is its text, or the URL of its file. */
export class TemplateMap implements TemplateSource {
  readonly label = '(the template map)';
  readonly #entries = new Map<string, Template | URL>();
  readonly #files: TemplateFiles;

  constructor(
    entries: Readonly<Record<string, string | URL>>,
    { suffix, reload }: { suffix: string; reload: boolean },
  ) {
    this.#files = new TemplateFiles(reload);
    for (const [key, text] of Object.entries(entries)) {
      // A key may have a suffix of its own.
      for (const name of [key, withSuffix(key, suffix)]) {
        this.#entries.set(name, text instanceof URL ? text : { name, file: name, text });
      }
    }
  }

  get names(): string[] {
    return [...this.#entries.keys()];
  }

  find(name: string): Template | undefined {
    const entry = this.#entries.get(name);
    return entry instanceof URL ? this.#files.read(name, () => fileURLToPath(entry)) : entry;
  }
}

/** A folder of templates. Names are looked up in its listing, so no name can become a path to anything else. */
export class TemplateFolder implements TemplateSource {
  readonly label: string;
  readonly #reload: boolean;
  readonly #files: TemplateFiles;
  #listing: Set<string>;

  constructor(folder: string, { reload }: { reload: boolean }) {
    this.label = folder;
    this.#reload = reload;
    this.#files = new TemplateFiles(reload);
    this.#listing = list(folder);
  }

  get names(): string[] {
    return [...this.#listing].sort();
  }

  find(name: string): Template | undefined {
    return this.#files.read(name, () => {
      if (this.#reload && !this.#listing.has(name)) this.#listing = list(this.label);
      return this.#listing.has(name) && this.#contains(join(this.label, name)) ? join(this.label, name) : undefined;
    });
  }

  #contains(file: string): boolean {
    return isFile(file) && realpathSync(file).startsWith(realpathSync(this.label) + sep);
  }
}

function list(folder: string): Set<string> {
  const paths = isFolder(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  return new Set(paths.map((path) => path.replaceAll(sep, '/')));
}

/** The template that `name` is probably meant for: one spelt almost alike, with another suffix, or in another folder. */
function nearestTemplate(name: string, sources: readonly TemplateSource[]): string | undefined {
  const stemOf = (file: string): string => file.slice(0, file.length - posix.extname(file).length);
  // A listing has folders too. Files with the wanted suffix come first.
  const hasSuffix = (file: string): number => Number(posix.extname(file) === posix.extname(name));
  const files = sources
    .flatMap(({ names }) => names)
    .filter((file) => file !== name && posix.extname(file) !== '')
    .sort((a, b) => hasSuffix(b) - hasSuffix(a));
  const stem = nearest(stemOf(name), files.map(stemOf));
  if (stem !== undefined) return files.find((file) => stemOf(file) === stem);
  // Every controller has an `index` of its own, so only a name with no folder, or a file with none, is a likely slip.
  return files.find((file) => posix.basename(file) === name || file === posix.basename(name));
}

/** The first template of that name, or an error that lists where it was looked for. */
export function findTemplate(name: string, sources: readonly TemplateSource[]): Template {
  for (const source of sources) {
    const template = source.find(name);
    if (template) return template;
  }
  // Only the suffix is there when the name came from a variable that is not set.
  if (/^\.\w+$/.test(name)) {
    throw new ForecourtError(
      'TEMPLATE_NOT_FOUND',
      "A template's name is empty. Put the name in quotes, or set its variable.",
    );
  }
  const places = [...new Set(sources.map(({ label }) => label))].join(', ') || 'no folder, as none was added';
  const near = nearestTemplate(name, sources);
  const hint = near === undefined ? '' : ` Did you mean ${JSON.stringify(near)}?`;
  const message = `There is no ${JSON.stringify(name)}. Looked in ${places}. Create it, or render another.${hint}`;
  throw new ForecourtError('TEMPLATE_NOT_FOUND', message);
}
