import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { asClass, asFunction, asValue, type LifetimeType, type Resolver } from 'awilix';
import * as z from 'zod';
import { ForecourtError, type Registrations, suggest } from '../../../kernel/index.js';
import { childOf, isBranch, type Node } from '../config/tree.js';
import { importFile, option } from '../../kit/index.js';
import type { ErrorPolicy } from './error-policy.js';
import { check } from './resources.js';

export const isClass = (value: unknown): value is new (...args: unknown[]) => object =>
  typeof value === 'function' && /^class\b/.test(String(value));

/** A path to TypeScript or JavaScript can only be meant for Forecourt, so a failure to load it is never skipped. */
export const isOwnFile = (specifier: unknown): boolean =>
  typeof specifier === 'string' && /^(?!\w+:\/\/|\/\/).*\.m?[jt]s$/.test(specifier);

/** An export of a file, named from the application's folder, or of a package that the application has installed. */
export async function importNamed(
  specifier: string,
  root: string,
  where: () => string,
  exported = 'default',
): Promise<unknown> {
  const isFile = isAbsolute(specifier) || /^\.\.?\//.test(specifier);
  let exports: Record<string, unknown>;
  try {
    const fromRoot = async (): Promise<string> =>
      (await import('import-meta-resolve')).resolve(specifier, pathToFileURL(join(root, '/')).href);
    exports = isFile
      ? await importFile(resolve(root, specifier))
      : await importFile(fileURLToPath(await fromRoot()), { anyKind: true });
  } catch (cause) {
    const remedy = isFile ? '' : ' Install the package, or start the path of a file with "./".';
    throw new ForecourtError(
      'FILE_FAILED',
      `${where()}: "${specifier}" could not be loaded.${remedy} ${(cause as Error).message}`,
      { cause },
    );
  }
  if (exported in exports) return exports[exported];
  throw new ForecourtError(
    'CONFIG_INVALID',
    `${where()}: "${specifier}" has no export "${exported}". ${suggest(exported, Object.keys(exports))}`,
  );
}

const lifetime = z
  .string()
  .toUpperCase()
  .pipe(z.enum(['SINGLETON', 'SCOPED', 'TRANSIENT']));
const service = z.strictObject({
  module: z.string('expected a file or package. Your own settings belong outside "services"').min(1),
  export: option.text.optional(),
  lifetime: lifetime.optional(),
});

function resolverOf(exported: unknown, lifetime: LifetimeType = 'SINGLETON'): Resolver<unknown> {
  if (isClass(exported)) return asClass(exported, { lifetime });
  if (typeof exported === 'function') return asFunction(exported as () => unknown, { lifetime });
  const isRegistration =
    typeof exported === 'object' &&
    exported &&
    'resolve' in exported &&
    ('lifetime' in exported || 'isLeakSafe' in exported);
  return isRegistration ? (exported as Resolver<unknown>) : asValue(exported);
}

/** The registrations that `services.<name>` asks for. Those that the application gives in code are not loaded. */
export async function loadServices(
  tree: Node,
  root: string,
  inCode: Registrations,
  errorPolicy: ErrorPolicy,
): Promise<Registrations> {
  const services = childOf(tree, 'services')?.value;
  const registrations: Registrations = {};
  for (const [name, node] of isBranch(services) ? services : []) {
    if (Object.hasOwn(inCode, name) || name === '__proto__' || !node.value) continue;
    const given = isBranch(node.value) ? node : { ...node, value: new Map([['module', node]]) };
    try {
      const { module, export: exported, lifetime } = check(given, `services.${name}`, service);
      registrations[name] = resolverOf(await importNamed(module, root, node.where, exported), lifetime);
    } catch (error) {
      const module = childOf(given, 'module')?.value;
      if (isOwnFile(module)) throw error;
      // A ZF1 application may keep settings of its own here. A package could be the one that checks access.
      const mayGuard = typeof module === 'string' && /^(\.\.?\/|@[\w.-]+\/)?[a-z][\w/-]*$/.test(module);
      errorPolicy.skipKey(`services.${name}`, error, { mayGuard, waiver: `services.${name}` });
    }
  }
  return { ...registrations, ...inCode };
}
