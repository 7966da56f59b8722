import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import type * as ts from 'typescript';
import type { TypeScript } from './load.js';
import { packageSources } from './packages.js';

const extensions = ['.ts', '.mts', '.cts', '.tsx', '.js', '.mjs', '.cjs'];
const skipped = ['**/node_modules', 'public', 'dist', 'build', 'coverage', 'vendor', 'data', 'test', 'tests', 'spec'];

function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size}`;
}

/** Builds the project's TypeScript program, and builds it again from the files that have changed. */
export class ProgramBuilder {
  readonly #ts: TypeScript;
  readonly #root: string;
  readonly #files = new Map<string, { source: ts.SourceFile | undefined; stamp: string }>();
  #packages: string[] | undefined;
  #settings = '';
  #program: ts.Program | undefined;

  constructor(typescript: TypeScript, root: string) {
    this.#ts = typescript;
    this.#root = root;
  }

  /** Returns the same program as before if nothing has changed. It never asks for diagnostics. */
  build(changedFiles: readonly string[]): ts.Program {
    const ts = this.#ts;
    const options = this.#options();
    const rootNames = [...this.#sources(), ...(this.#packages ??= packageSources(ts, this.#root))];
    const changed = new Set(changedFiles.map((file) => resolve(file)));
    const stale = [...this.#files].filter(
      ([file, { stamp }]) =>
        changed.has(resolve(file)) || (!file.includes('/node_modules/') && stampOf(file) !== stamp),
    );
    for (const [file] of stale) this.#files.delete(file);
    const settings = JSON.stringify([options, rootNames]);
    if (this.#program && stale.length === 0 && settings === this.#settings) return this.#program;

    const host = ts.createCompilerHost(options, true);
    const read = host.getSourceFile.bind(host);
    // Comments in declarations hold no types, and parsing them is much of the work.
    host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeInfo;
    host.getCurrentDirectory = () => this.#root;
    host.getSourceFile = (file, ...rest) => {
      if (!this.#files.has(file)) this.#files.set(file, { stamp: stampOf(file), source: read(file, ...rest) });
      return this.#files.get(file)?.source;
    };
    // With other roots, an import that did not resolve may do so now.
    const oldProgram = settings === this.#settings ? this.#program : undefined;
    this.#settings = settings;
    return (this.#program = ts.createProgram({ rootNames, options, host, oldProgram }));
  }

  #options(): ts.CompilerOptions {
    const ts = this.#ts;
    const file = ['tsconfig.json', 'jsconfig.json'].map((name) => join(this.#root, name)).find(existsSync);
    const config: unknown = file && ts.readConfigFile(file, (path) => ts.sys.readFile(path)).config;
    const host = { ...ts.sys, readDirectory: () => [] };
    const own = config ? ts.parseJsonConfigFileContent(config, host, this.#root).options : {};
    const usual = { target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.NodeNext, strict: true, types: ['node'] };
    const libraries = own.target === undefined && !own.lib ? { lib: ['lib.esnext.d.ts'] } : {};
    return { ...usual, ...libraries, ...own, allowJs: true, checkJs: false, noEmit: true, maxNodeModuleJsDepth: 0 };
  }

  /** Outside the application's folder, JavaScript may as well be a browser's, so it counts only if it names this package. */
  #sources(): string[] {
    const application = join(this.#root, 'application') + sep;
    return this.#ts.sys
      .readDirectory(this.#root, extensions, skipped)
      .filter((file) => !/\.(test|spec)\.\w+$/.test(file))
      .filter(
        (file) =>
          !file.endsWith('js') ||
          resolve(file).startsWith(application) ||
          readFileSync(file, 'utf8').includes('forecourt'),
      );
  }
}
