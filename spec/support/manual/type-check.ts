import { readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { projectRoot, tempFolder } from '../app.js';
import { wrap } from './fragments.js';
import { blocksOf } from './pages.js';

const support = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');

const settings = {
  target: 'es2023',
  lib: ['es2023', 'esnext.decorators'],
  module: 'nodenext',
  moduleDetection: 'force',
  types: ['node'],
  strict: true,
  checkJs: true,
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  noEmit: true,
};

/** What some code merges into the package's interfaces, such as `Services.wishes`. */
function mergedBy(code) {
  return ts
    .createSourceFile('block.ts', code, ts.ScriptTarget.Latest)
    .statements.flatMap((it) => (ts.isModuleDeclaration(it) && it.body?.statements) || [])
    .filter(ts.isInterfaceDeclaration)
    .flatMap(({ name, members }) => members.map((member) => `${name.text}.${member.name?.text}`));
}

/** Each page is a project in a folder of its own, where a later block replaces an earlier one of the same path. */
function projectOf(page) {
  const folder = page.file.replace(/\W/g, '-');
  const blocks = blocksOf(page, 'ts', 'js');
  const files = new Map(blocks.map((it) => [`${folder}/${it.path ?? `${it.line}.${it.language}`}`, it]));
  const kept = [...files.values()];
  return {
    files,
    replaced: blocks.filter((it) => !kept.includes(it)),
    merged: kept.flatMap(({ code }) => mergedBy(code)),
    hasFragments: blocks.some(({ path }) => !path),
  };
}

/** Projects share a program unless they merge the same member. The first program has services.ts. */
function share(projects) {
  const first = { roots: ['names.ts', 'services.ts'], merged: mergedBy(support('services.ts')) };
  const programs = [first];
  // Pages with fragments choose first, as those are the ones that need services.ts.
  for (const { files, merged } of projects.toSorted((a, b) => b.hasFragments - a.hasFragments)) {
    let program = programs.find((it) => !merged.some((member) => it.merged.includes(member)));
    if (!program) programs.push((program = { roots: [], merged: [] }));
    program.roots.push(...files.keys());
    program.merged.push(...merged);
  }
  return programs;
}

/** Gives the compiler's complaints about the pages' TypeScript and JavaScript, each with its page and line. */
export function typeFaults(t, pages) {
  const projects = pages.map(projectOf);
  const blocks = new Map(projects.flatMap(({ files }) => [...files]));
  const folder = tempFolder(t, {
    'package.json': '{"type":"module"}',
    // The package has no types of its own.
    'koa-mount.d.ts': `declare module 'koa-mount' {
      import type { Middleware } from 'koa';
      export default function mount(prefix: string, middleware: Middleware): Middleware;
    }`,
    'names.ts': support('names.ts'),
    'services.ts': support('services.ts'),
    ...Object.fromEntries([...blocks].map(([file, { path, code }]) => [file, path ? code : wrap(code)])),
  });
  symlinkSync(join(projectRoot, 'node_modules'), join(folder, 'node_modules'));

  const { options } = ts.convertCompilerOptionsFromJson(settings, folder);
  const host = ts.createCompilerHost(options);
  const [parse, parsed] = [host.getSourceFile, new Map()];
  host.getCurrentDirectory = () => folder;
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.getSourceFile = (file, ...rest) => parsed.get(file) ?? parsed.set(file, parse(file, ...rest)).get(file);

  const programs = share(projects);
  const faults = programs.flatMap(({ roots }) => {
    const program = ts.createProgram(
      [...roots, 'koa-mount.d.ts'].map((file) => join(folder, file)),
      options,
      host,
    );
    return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
      const name = file ? relative(folder, file.fileName) : 'the compiler';
      const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
      const where = blocks.get(name)?.where.replace(/\d+$/, (fence) => Number(fence) + line) ?? `${name}:${line}`;
      return `${where}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
  });

  t.diagnostic(`blocks: ${blocks.size}, programs: ${programs.length}`);
  for (const { code, where } of projects.flatMap(({ replaced }) => replaced)) {
    t.diagnostic(`${where} is replaced by a later block, so only its syntax is checked`);
    const { diagnostics } = ts.transpileModule(code, { reportDiagnostics: true });
    faults.push(...diagnostics.map((it) => `${where}: ${ts.flattenDiagnosticMessageText(it.messageText, ' ')}`));
  }
  return faults;
}
