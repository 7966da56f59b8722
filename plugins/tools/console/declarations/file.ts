import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type App, ForecourtError } from '../../../../kernel/index.js';
import { type Declarations, merge } from './declarations.js';
import { declarationsOf } from './from-app.js';
import { fileName, marker, parse, textOf } from './text.js';

const none: Declarations = { Routes: new Map(), Actions: new Map() };

function readText(root: string): string | undefined {
  const file = join(root, fileName);
  return existsSync(file) ? readFileSync(file, 'utf8').replace(/^\uFEFF/, '') : undefined;
}

/** Whether the application has a declaration file that `forecourt types` wrote, and may write again. */
export const hasDeclarations = (root: string): boolean => readText(root)?.startsWith(marker) === true;

/** Returns what the declaration file says now. */
export const readDeclarations = (root: string): Declarations => parse(readText(root) ?? '') ?? none;

function reject(message: string): never {
  throw new ForecourtError('TYPES_FILE', message);
}

/** Writes the declarations of an application's routes and actions, if they have changed. */
export function writeDeclarations(
  app: App,
  root: string | undefined,
): { file: string; changed: boolean; declarations: Declarations } {
  if (root === undefined) reject(`There is no folder for ${fileName}. Pass "root" to createApp().`);
  const file = join(root, fileName);
  const source = file.replace(/\.d\.ts$/, '.ts');
  const text = readText(root);
  if (text?.startsWith(marker) === false) reject(`${file} was not written by "forecourt types". Rename it.`);
  if (existsSync(source)) reject(`${source} would make TypeScript ignore ${fileName}. Rename it.`);

  const written = readDeclarations(root);
  const declarations = merge(written, declarationsOf(app), app.services.env);
  const hasConflict = /^<{7} /m.test(text ?? '');
  // A file that says the same keeps the layout that the project's formatter gave it.
  const changed = text === undefined || hasConflict || textOf(declarations) !== textOf(written);
  if (changed) writeFileSync(file, textOf(declarations));
  return { file, changed, declarations };
}
