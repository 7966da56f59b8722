// Loads kysely and the drivers. The `db` service is synchronous, so that normally happens while the options are checked.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { adapters } from './adapters.js';

type Adapters = typeof adapters;

const require = createRequire(import.meta.url);
const entry = '#db-adapters';
let loaded: Adapters | undefined;

/** A loader such as tsx would make `require` return a second copy of kysely, and a bundler leaves no file to require. */
function canRequire(): boolean {
  try {
    return process.features.require_module && !('.ts' in require.extensions) && existsSync(require.resolve(entry));
  } catch {
    return false;
  }
}

/** Whether a database may never be used: an SQLite file that nothing has created, as in a new project. */
export function mayStayUnused(adapter: string, dbname = ':memory:'): boolean {
  return adapter === 'pdo_sqlite' && dbname !== ':memory:' && !existsSync(dbname) && canRequire();
}

export async function loadAdapters(): Promise<void> {
  loaded ??= (await import('./adapters.js')).adapters;
}

/** Returns an adapter, and loads it now if `loadAdapters` was skipped. */
export function adapterNamed(name: keyof Adapters): Adapters[keyof Adapters] {
  return (loaded ??= (require(entry) as { adapters: Adapters }).adapters)[name];
}
