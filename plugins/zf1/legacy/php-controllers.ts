import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { isFolder } from '../../../views/index.js';

export interface PhpController {
  readonly file: string;
  /** `['Admin', 'User']` for `Admin/UserController.php`. */
  readonly identifiers: readonly string[];
  readonly className: string;
  readonly parent: string | undefined;
  readonly isAbstract: boolean;
  /** The actions that the class itself declares, without the `Action` at the end. */
  readonly actions: readonly string[];
}

/** Comments and strings, either of which may hold what looks like code. */
const notCode =
  /\/\*.*?\*\/|(?:\/\/|#(?!\[))[^\n]*|<<<\s*(['"]?)(\w+)\1\r?\n.*?\n\s*\2\b|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/gs;
const actionMethod =
  /((?:\b(?:public|protected|private|static|final|abstract)\s+)*)function\s+&?\s*([a-z]\w*)Action\s*\(/gi;

function read(folder: string, file: string): PhpController | undefined {
  // Names are ASCII, whatever the file's encoding.
  const code = readFileSync(file, 'latin1').replace(notCode, ' ');
  const [, abstract, className, parent] =
    /(abstract\s+)?\bclass\s+(\w*Controller)\b(?:\s+extends\s+\\?([\w\\]+))?/i.exec(code) ?? [];
  if (!className) return undefined;
  const actions = [...code.matchAll(actionMethod)]
    .filter(([, modifiers = '']) => !/private|protected|abstract/i.test(modifiers))
    .map((match) => match[2] ?? '');
  const identifiers = relative(folder, file).slice(0, -'Controller.php'.length).split(sep);
  return { file, identifiers, className, parent, isAbstract: Boolean(abstract), actions };
}

/** The PHP controllers in a folder, found by reading them. No PHP is run. */
export function phpControllersIn(folder: string): PhpController[] {
  const names = isFolder(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort() : [];
  return names
    .filter((name) => /\wController\.php$/.test(name))
    .flatMap((name) => read(folder, join(folder, name)) ?? []);
}

/** Returns a controller's actions, including those that it inherits from a class in `all`. */
export function actionsOf(controller: PhpController, all: readonly PhpController[]): string[] {
  const others = all.filter((it) => it !== controller);
  const parent = others.find((it) => it.className.toLowerCase() === controller.parent?.toLowerCase());
  const inherited = parent ? actionsOf(parent, others) : [];
  return [...new Set([...controller.actions, ...inherited])];
}
