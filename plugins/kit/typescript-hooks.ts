// Loader hooks for a Node that runs them on a thread. Loading tsx there is slow, so these handle ordinary imports and
// unchanged files themselves, and pass everything else to tsx.
import { existsSync, readFileSync } from 'node:fs';
import type { LoadHook, ResolveFnOutput, ResolveHook } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached } from './typescript-cache.js';

interface Hooks {
  initialize(data: { tsconfig: false }): Promise<void>;
  resolve: ResolveHook;
  load: LoadHook;
}

const distribution = new URL('../../', import.meta.url).href;
/** What Forecourt itself imports, tsx included. It needs no compiling. */
const libraries = new Set<string>();
/** tsx reads a module's imports to resolve them, so it is first shown any module that was loaded without it. */
const showToTsx = new Map<string, () => Promise<unknown>>();

const isOwn = (url: string): boolean => url.startsWith(distribution) || libraries.has(url);
const isTypeScript = (url: string): boolean => /\.(?:[cm]?ts|[jt]sx)(?:[?#]|$)/.test(url);

let loadingTsx: Promise<Hooks> | undefined;

function tsx(): Promise<Hooks> {
  // In a variable, as this entry has no types.
  const entry = 'tsx/esm';
  return (loadingTsx ??= (import(entry) as Promise<Hooks>).then(async (hooks) => {
    await hooks.initialize({ tsconfig: false });
    return hooks;
  }));
}

function isInModulePackage(url: URL): boolean {
  const [manifest, parent] = [new URL('package.json', url), new URL('..', url)];
  if (existsSync(manifest)) return (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: string }).type === 'module';
  return parent.href !== url.href && !url.pathname.endsWith('/node_modules/') && isInModulePackage(parent);
}

/** Resolves a built-in module, an ES module, or `./name.js` that stands for `./name.ts`. */
async function resolveOrdinary(
  ...[specifier, context, next]: Parameters<ResolveHook>
): Promise<ResolveFnOutput | void> {
  const { parentURL = '' } = context;
  if (/.[?#]/.test(specifier)) return;
  let wanted = specifier;
  if (/^(?:[./]|file:)/.test(specifier) && isTypeScript(parentURL)) {
    wanted = specifier.replace(/\.js$/, '.ts');
    if (!wanted.endsWith('.ts') || !existsSync(fileURLToPath(new URL(wanted, parentURL)))) return;
  }
  const found = await next(wanted, context);
  if (found.format === 'builtin' || found.format === 'module' || found.url.startsWith('node:')) return found;
  if (found.url.endsWith('.ts') && isInModulePackage(new URL('.', found.url))) return { ...found, format: 'module' };
}

/** Finds the file of an import. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL = '' } = context;
  // Forecourt and its libraries import an application's files by their URLs or absolute paths.
  if (isOwn(parentURL) && !specifier.startsWith('file:') && !isAbsolute(specifier)) {
    const found = await next(specifier, context);
    libraries.add(found.url);
    return found;
  }
  // After a failure tsx tries other names, and reports the error if none is found.
  const found = await resolveOrdinary(specifier, context, next).catch(() => undefined);
  if (found) return found;
  await showToTsx.get(parentURL)?.();
  showToTsx.delete(parentURL);
  return (await tsx()).resolve(specifier, context, next);
};

/** Returns a module's JavaScript. */
export const load: LoadHook = async (url, context, next) => {
  if (isOwn(url) || url.startsWith('node:')) return next(url, context);
  if (context.format !== 'module') return (await tsx()).load(url, context, next);
  const loaded = await next(url, context);
  const source = typeof loaded.source === 'string' ? loaded.source : new TextDecoder().decode(loaded.source);
  const compile = async (): Promise<string> =>
    (await (await tsx()).load(url, context, () => ({ ...loaded, source }))).source as string;
  showToTsx.set(url, compile);
  // In JavaScript, tsx changes only dynamic imports.
  if (!isTypeScript(url) && !/\bimport\s*\(/.test(source)) return loaded;
  return { format: 'module', source: await cached([url, source], compile) };
};
