import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ForecourtError } from '../../kernel/index.js';
import { isFolder } from '../../views/templates.js';

export interface SourceFile {
  /** The file's name without its extension. */
  readonly name: string;
  readonly path: string;
}

function visibleEntries(folder: string): string[] {
  return isFolder(folder)
    ? readdirSync(folder)
        .filter((name) => !name.startsWith('.'))
        .sort()
    : [];
}

export function foldersIn(folder: string): string[] {
  return visibleEntries(folder).filter((name) => isFolder(join(folder, name)));
}

/** The TypeScript and JavaScript in a folder, by name. Declarations and tests are left out. */
export function sourcesIn(folder: string): SourceFile[] {
  const sources = new Map<string, SourceFile>();
  for (const entry of visibleEntries(folder)) {
    const name = /^(.+)(?<!\.d|\.test|\.spec)\.m?[jt]s$/.exec(entry)?.[1];
    if (name === undefined) continue;
    const [path, twin] = [join(folder, entry), sources.get(name)];
    if (twin) throw new ForecourtError('FILE_DUPLICATE', `${twin.path} and ${path} have the same name. Remove one.`);
    sources.set(name, { name, path });
  }
  return [...sources.values()];
}

/** Otherwise Node would load the file as CommonJS, and with it a second copy of the framework. */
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

// Loader hooks belong to the process, so all apps share this one.
let typeScriptLoader: Promise<unknown> | undefined;

export async function load({ path }: SourceFile): Promise<Record<string, unknown>> {
  checkIsModule(path);
  if (path.endsWith('ts')) {
    await (typeScriptLoader ??= import('tsx/esm/api').then(({ register }) => register({ tsconfig: false })));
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

/** Hands over each file's default export, and names the file if it is refused. */
export async function addDefaultExports(folder: string, add: (name: string, exported: unknown) => void): Promise<void> {
  for (const source of sourcesIn(folder)) {
    const exported = (await load(source)).default;
    try {
      add(source.name, exported);
    } catch (cause) {
      if (!(cause instanceof ForecourtError)) throw cause;
      throw new ForecourtError(cause.code, `The default export of ${source.path} was refused: ${cause.detail}`);
    }
  }
}
