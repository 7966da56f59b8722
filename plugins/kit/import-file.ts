import { existsSync, readFileSync } from 'node:fs';
import module from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ForecourtError } from '../../kernel/index.js';

/** Throws for a file that Node would load as CommonJS, and with it a second copy of the framework. */
function checkIsModule(path: string): void {
  if (/\.m[jt]s$/.test(path)) return;
  let folder = dirname(path);
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  const manifest = join(folder, 'package.json');
  const found = existsSync(manifest);
  if (found && (JSON.parse(readFileSync(manifest, 'utf8').trim()) as { type?: string }).type === 'module') return;
  const remedy = `Put "type": "module" in ${found ? manifest : 'a package.json above it'}.`;
  throw new ForecourtError('NOT_ESM', `${path} is not in an ES module package. ${remedy}`);
}

/** Lets `import()` load TypeScript, through tsx. */
async function registerTypeScript(): Promise<void> {
  if ('registerHooks' in module) return void (await import('tsx/esm/api')).register({ tsconfig: false });
  process.setSourceMapsEnabled(true);
  module.register('#typescript-hooks', import.meta.url);
}

// Loader hooks belong to the process, so all apps share this one.
let typeScriptLoader: Promise<unknown> | undefined;

/** Imports an application's TypeScript or JavaScript module. `anyKind` also allows CommonJS, for installed packages. */
export async function importFile(path: string, { anyKind = false } = {}): Promise<Record<string, unknown>> {
  if (!anyKind) checkIsModule(path);
  if (path.endsWith('ts')) {
    await (typeScriptLoader ??= registerTypeScript());
  }
  try {
    return (await import(pathToFileURL(path).href)) as Record<string, unknown>;
  } catch (cause) {
    const fault = cause instanceof Error ? cause.message : String(cause);
    const hasDecorator =
      cause instanceof SyntaxError && path.endsWith('js') && /^\s*@\w/m.test(readFileSync(path, 'utf8'));
    const hint = hasDecorator ? '. Decorators need TypeScript; JavaScript has "static annotations".' : '';
    throw new ForecourtError('FILE_FAILED', `${path} could not be loaded. Correct this in it: ${fault}${hint}`, {
      cause,
    });
  }
}
