import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ForecourtError } from '../../../../kernel/index.js';
import { isInside, ownFolder, ownManifest, readJson } from './own-package.js';
import type { Files } from './write.js';

export interface Dependency {
  /** For package.json. */
  readonly spec: string;
  /** Files that the spec refers to, which must be written to the project. */
  readonly files?: Files;
}

const isGit = (spec: string): boolean => /^(git(\+\w+)?|github|gitlab|bitbucket):/.test(spec);

const pathOf = (spec: string, base: string): string =>
  spec.startsWith('file://') ? fileURLToPath(spec) : resolve(base, spec.replace(/^file:/, ''));

const fileSpec = (project: string, path: string): string =>
  `file:${(isInside(project, path) ? relative(project, path) : path).replaceAll(sep, '/')}`;

/** Where the running Forecourt came from, if that can still be reached. Never a version, which means the registry. */
function origin(project: string): string | undefined {
  const own = ownFolder();
  if (basename(dirname(own)) !== 'node_modules') return fileSpec(project, own);
  // pnpm keeps a package in node_modules/.pnpm/NAME/node_modules.
  const installer = dirname(dirname(own)).replace(/[/\\]node_modules[/\\]\.pnpm[/\\][^/\\]+$/, '');
  const lock = readJson<{ packages?: Record<string, { resolved?: string }> }>(join(dirname(own), '.package-lock.json'));
  // The lock file has the exact commit.
  const resolved = lock?.packages?.[`node_modules/${basename(own)}`]?.resolved ?? '';
  const manifest = readJson(join(installer, 'package.json'));
  const asked = { ...manifest?.devDependencies, ...manifest?.dependencies }[basename(own)] ?? '';
  for (const spec of [resolved, asked]) {
    if (isGit(spec)) return spec;
    if (spec.startsWith('file:') && existsSync(pathOf(spec, installer)))
      return fileSpec(project, pathOf(spec, installer));
  }
  return /^https?:/.test(asked) ? asked : undefined;
}

/** From a copy with no scripts: an installed package cannot build itself, and some versions of npm would try. */
function pack(): Dependency {
  const copy = mkdtempSync(join(tmpdir(), 'forecourt-pack-'));
  try {
    for (const name of readdirSync(ownFolder()).filter((it) => it !== 'node_modules'))
      cpSync(join(ownFolder(), name), join(copy, name), { recursive: true });
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...ownManifest(), scripts: undefined }, undefined, 2));
    execSync('npm pack', { cwd: copy, stdio: 'pipe' });
    const tarball = readdirSync(copy).find((it) => it.endsWith('.tgz')) ?? '';
    return { spec: `file:vendor/${tarball}`, files: { [`vendor/${tarball}`]: readFileSync(join(copy, tarball)) } };
  } catch (cause) {
    const message = `Forecourt could not be packed for the project. Give --from its tarball, git URL or folder. ${String(cause)}`;
    throw new ForecourtError('PACK_FAILED', message, { cause });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

/** Forecourt is not on npm, where its name may be a stranger's. */
export function dependencyFor(project: string, from: string | undefined): Dependency {
  if (from === undefined) {
    const spec = origin(project);
    return spec ? { spec } : pack();
  }
  if (from && existsSync(pathOf(from, '.'))) return { spec: fileSpec(project, pathOf(from, '.')) };
  if (isGit(from) || /^(https?:|npm:@|git@)/.test(from)) return { spec: from };
  const message = `--from is "${from}", which is no file, folder or URL. Give Forecourt's tarball, folder or git URL.`;
  throw new ForecourtError('ARGUMENT_INVALID', message);
}
