// Plugins add their commands as they boot. So that the help needs no boot, it reads their source and runs none of it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from './command.js';
import { readJson } from './scaffold/own-package.js';

export type DeclaredCommand = Pick<Command, 'description' | 'arguments'>;

const skippedFolder = /^(?:\.|(?:node_modules|vendor|public|data|logs?|tmp|coverage|tests?|spec|docs|examples)$)/;
const sourceFile = /(?<!\.d|\.test|\.spec)\.[cm]?[jt]s$/;
const maxFolders = 2000;

const call =
  /^(?![ \t]*(?:\/\/|\*))(?:.*?)consoleCommands['")]*[?!]?\s*\.add\(\s*['"`]([a-z][\w:-]*(?: [a-z][\w:-]*)?)['"`]\s*,/gm;

/** Ignores read errors: an unreadable file has no commands to list. */
function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function* sourcesUnder(top: string): Generator<string> {
  const folders = [top];
  for (const folder of folders) {
    for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) {
        if (sourceFile.test(entry.name)) yield path;
      } else if (!skippedFolder.test(entry.name) && folders.length < maxFolders) folders.push(path);
    }
  }
}

function dependenciesOf(folder: string): string[] {
  const manifest = readJson(join(folder, 'package.json'));
  return Object.keys({ ...manifest?.dependencies, ...manifest?.devDependencies, ...manifest?.peerDependencies });
}

function installed(name: string, from: string): string | undefined {
  const folder = join(from, 'node_modules', name);
  if (existsSync(folder)) return folder;
  return dirname(from) === from ? undefined : installed(name, dirname(from));
}

/** The project's dependencies that depend on Forecourt themselves. */
function pluginPackages(project: string): string[] {
  return dependenciesOf(project)
    .flatMap((name) => (name === 'forecourt' ? [] : (installed(name, project) ?? [])))
    .filter((folder) => dependenciesOf(folder).includes('forecourt'));
}

function* commandsIn(source: string): Generator<[string, DeclaredCommand]> {
  if (!source.includes('consoleCommands')) return;
  const calls = [...source.matchAll(call)];
  for (const [at, { 0: head, 1: name = '', index }] of calls.entries()) {
    const rest = source.slice(index + head.length, calls[at + 1]?.index);
    const field = (key: string): string | undefined =>
      /^\s*\{/.test(rest)
        ? new RegExp(String.raw`\b${key}:\s*(['"\`])((?:\\.|.)*?)\1`).exec(rest)?.[2]?.replace(/\\(.)/g, '$1')
        : undefined;
    const words = field('arguments');
    const isUsage = words !== undefined && /^(?:[<[][\w=-]+[>\]] )*[<[][\w=-]+(?:\.{3})?[>\]]$/.test(words);
    yield [name, { description: field('description') || "a plugin's command", arguments: isUsage ? words : undefined }];
  }
}

/** The commands that a project and its plugin packages add with a name that is written out. */
export function declaredCommands(project: string): Map<string, DeclaredCommand> {
  const files = [project, ...pluginPackages(project)].flatMap((folder) => [...sourcesUnder(folder)]);
  return new Map(files.flatMap((file) => [...commandsIn(attempt(() => readFileSync(file, 'utf8')) ?? '')]));
}
