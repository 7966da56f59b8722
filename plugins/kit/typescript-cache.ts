import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// An `import` would load Web Crypto too.
const { createHash, randomUUID } = process.getBuiltinModule('node:crypto');

const maxAge = 7 * 24 * 60 * 60 * 1000;

/** Ignores errors: a missing entry, or a full or read-only disk, only makes the start slower. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Returns the cache's folder, unless another user could put code there. */
function privateFolder(): string | undefined {
  const user = process.geteuid?.();
  const path = join(tmpdir(), `forecourt-typescript-${user ?? 'cache'}`);
  mkdirSync(path, { recursive: true, mode: 0o700 });
  const stats = lstatSync(path);
  // Windows has no such ids, and a temporary folder for each user.
  const isPrivate = user === undefined || (stats.uid === user && (stats.mode & 0o077) === 0);
  return stats.isDirectory() && isPrivate ? path : undefined;
}

function compilerVersions(): string[] {
  const require = createRequire(createRequire(import.meta.url).resolve('tsx/package.json'));
  const versionIn = (manifest: string): string => (require(manifest) as { version: string }).version;
  return [process.version, versionIn('./package.json'), versionIn('esbuild/package.json')];
}

// For a debugger or for coverage, tsx puts the source into its maps.
const isOff =
  process.env.TSX_DISABLE_CACHE ||
  process.env.NODE_V8_COVERAGE ||
  [process.env.NODE_OPTIONS, ...process.execArgv].join().includes('--inspect');
const versions = isOff ? undefined : attempt(compilerVersions);
const folder = versions && attempt(privateFolder);
let isPruned = false;

function prune(from: string): void {
  isPruned = true;
  for (const path of readdirSync(from).map((name) => join(from, name)))
    attempt(() => Date.now() - lstatSync(path).mtimeMs > maxAge && rmSync(path));
}

/** Returns the code that `compile` made of the same inputs in an earlier process, or else calls it. */
export async function cached(inputs: readonly string[], compile: () => Promise<string>): Promise<string> {
  if (!folder) return compile();
  const key = JSON.stringify([versions, inputs]);
  const path = join(folder, createHash('sha256').update(key).digest('hex'));
  // As JSON, so that a file that a power cut left incomplete is not run.
  const stored = attempt(() => JSON.parse(readFileSync(path, 'utf8')) as string);
  if (stored !== undefined) return stored;
  const code = await compile();
  attempt(() => {
    if (!isPruned) prune(folder);
    const draft = `${path}.${randomUUID()}`;
    writeFileSync(draft, JSON.stringify(code));
    renameSync(draft, path);
  });
  return code;
}
