import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as ts from 'typescript';

export type TypeScript = typeof ts;

/** Loads the project's own TypeScript, or says why it cannot. */
export function loadTypeScript(root: string): TypeScript | string {
  const require = createRequire(join(root, 'package.json'));
  let file: string;
  try {
    file = require.resolve('typescript');
  } catch {
    return 'the project has no TypeScript. Install it with: npm install --save-dev typescript@6';
  }
  try {
    const loaded = require(file) as Partial<TypeScript>;
    if (typeof loaded.createProgram === 'function' && Number.parseInt(loaded.version ?? '', 10) >= 5)
      return loaded as TypeScript;
    return `it needs the compiler API of TypeScript 5 or 6, and the project has version ${loaded.version ?? 'unknown'}.`;
  } catch (error) {
    return `the project's TypeScript does not load: ${String(error).split('\n')[0]}`;
  }
}
