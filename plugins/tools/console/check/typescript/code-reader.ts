import { dirname, join } from 'node:path';
import type * as ts from 'typescript';
import type { TemplateFacts } from '../facts.js';
import type { Code } from '../types/effects.js';
import { type Shape, unknown } from '../types/shapes.js';
import { lateNamesIn } from './late-names.js';
import type { TypeScript } from './load.js';
import { ProgramBuilder } from './program.js';
import { ProjectCode } from './project-code.js';
import { readSource, type Source } from './source-file.js';
import { Syntax } from './syntax.js';

/** Each program whose results are kept holds its type checker in memory. */
const maxPrograms = 8;

/** Reads the project's code through its own TypeScript, and keeps what a change cannot have touched. */
export class CodeReader {
  readonly #ts: TypeScript;
  readonly #root: string;
  readonly #builder: ProgramBuilder;
  #program: ts.Program | undefined;
  #sources = new Map<ts.SourceFile, Source>();
  #lateNames = new Set<string>();
  #programs = 0;
  #declaredHelper: (name: string) => Shape = () => unknown;

  constructor(typescript: TypeScript, root: string) {
    this.#ts = typescript;
    this.#root = root;
    this.#builder = new ProgramBuilder(typescript, root);
  }

  read(facts: TemplateFacts, changedFiles: readonly string[]): Code {
    const program = this.#builder.build(changedFiles);
    if (program !== this.#program) this.#update(program);
    return new ProjectCode(this.#root, facts, [...this.#sources.values()], this.#declaredHelper);
  }

  #update(program: ts.Program): void {
    const ts = this.#ts;
    const from = join(this.#root, 'index.mts');
    const resolved = ts.resolveModuleName(
      'forecourt',
      from,
      program.getCompilerOptions(),
      ts.sys,
      undefined,
      undefined,
      ts.ModuleKind.ESNext,
    );
    const entry = resolved.resolvedModule?.resolvedFileName;
    const ours = entry ? `${dirname(dirname(entry))}/` : '/forecourt/dist/';
    const isOurs = (node: ts.Node): boolean => node.getSourceFile().fileName.includes(ours);
    const files = program
      .getSourceFiles()
      .filter((it) => !it.isDeclarationFile && !isOurs(it) && !it.fileName.endsWith('.json'));
    const own = files.filter(
      (it) => it.fileName.startsWith(this.#root.replaceAll('\\', '/')) && !it.fileName.includes('/node_modules/'),
    );
    const lateNames = new Set(own.flatMap((it) => lateNamesIn(ts, it)));
    const syntax = new Syntax({
      ts,
      checker: program.getTypeChecker(),
      isOurs,
      lateNames,
      ownHelpers: ownHelpersIn(files),
    });

    const isSame = [...lateNames].join() === [...this.#lateNames].join();
    const keeps = isSame && this.#programs < maxPrograms && this.#onlyControllersChanged(program, files);
    const kept = keeps ? this.#sources : undefined;
    this.#sources = new Map(files.map((file) => [file, kept?.get(file) ?? readSource(syntax, file)]));
    if (!keeps) this.#declaredHelper = declaredHelpers(syntax, entry ? program.getSourceFile(entry) : undefined);
    this.#programs = keeps ? this.#programs + 1 : 1;
    [this.#program, this.#lateNames] = [program, lateNames];
  }

  /** A controller that declares nothing for others, and that no file imports, cannot change another file's types. */
  #onlyControllersChanged(program: ts.Program, files: readonly ts.SourceFile[]): boolean {
    const old = this.#program;
    if (!old || old.getSourceFiles().length !== program.getSourceFiles().length) return false;
    if (JSON.stringify(old.getCompilerOptions()) !== JSON.stringify(program.getCompilerOptions())) return false;
    const declarations = program
      .getSourceFiles()
      .filter(
        (it) => it.isDeclarationFile && it.fileName.startsWith(this.#root) && !it.fileName.includes('/node_modules/'),
      );
    return program.getSourceFiles().every((file) => {
      const before = old.getSourceFile(file.fileName);
      if (before === file) return true;
      const [, name] = /\/(\w+Controller)\.\w+$/.exec(file.fileName) ?? [];
      if (!name || !before || /\bdeclare\s/.test(file.text + before.text)) return false;
      const imported = new RegExp(`/${name}(\\.\\w+)?['"]`);
      return ![...files, ...declarations].some(({ text }) => imported.test(text));
    });
  }
}

/** Finds the application's own action helpers, by their folder or by a call that adds them. */
function ownHelpersIn(files: readonly ts.SourceFile[]): Set<string> {
  const names = files.flatMap(({ fileName, text }) => [
    ...fileName.matchAll(/\/controllers\/helpers\/(\w+)\.\w+$/g),
    ...text.matchAll(/\bactionHelpers\.add\(\s*['"](\w+)/g),
  ]);
  return new Set(names.map(([, name = '']) => name.toLowerCase()));
}

/** Gives the results of the view helpers that `ViewHelpers` declares. */
function declaredHelpers({ checker, shapes }: Syntax, entry: ts.SourceFile | undefined): (name: string) => Shape {
  const member = (type: ts.Type | undefined, name: string): ts.Type | undefined => {
    const property = type?.getProperty(name);
    return property && checker.getTypeOfSymbol(property);
  };
  return (name) => {
    const module = entry && checker.getSymbolAtLocation(entry);
    const base = module && checker.getExportsOfModule(module).find((it) => it.name === 'Controller');
    const view = member(base && checker.getDeclaredTypeOfSymbol(base), 'view');
    const helper = member(member(view, 'helpers'), name);
    return helper ? shapes.resultOf(helper) : unknown;
  };
}
