import { existsSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Manifest {
  name?: string;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  [field: string]: unknown;
}

/** Returns nothing if the file is missing or is not JSON. */
export function readJson<Shape = Manifest>(path: string): Shape | undefined {
  try {
    return (JSON.parse(readFileSync(path, 'utf8')) as Shape | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** The folder of the Forecourt that is running. */
export function ownFolder(folder = dirname(fileURLToPath(import.meta.url))): string {
  return existsSync(join(folder, 'package.json')) || folder === dirname(folder) ? folder : ownFolder(dirname(folder));
}

export const ownManifest = (): Manifest => readJson(join(ownFolder(), 'package.json')) ?? {};

export function isInside(folder: string, path: string): boolean {
  const relativePath = relative(folder, path);
  return relativePath.split(sep)[0] !== '..' && !isAbsolute(relativePath);
}

/** Whether a file is of an installed package, or of Forecourt itself, which may be linked. */
export function isLibrary(file: string): boolean {
  return file.split(sep).includes('node_modules') || isInside(join(ownFolder(), 'dist'), file);
}
