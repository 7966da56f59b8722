import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ForecourtError } from '../../../../kernel/index.js';
import { isFolder } from '../../../../views/index.js';
import { type Manifest, ownManifest, readJson } from './own-package.js';

const fromInstalling = /^(node_modules|package(-lock)?\.json|pnpm-(lock|workspace)\.yaml|yarn\.lock|bun\.lockb?)$/;

/** Whether it holds no more than `npm init` and installing Forecourt leave. */
function isBare({ dependencies, devDependencies, scripts = {} }: Manifest): boolean {
  const names = Object.keys({ ...dependencies, ...devDependencies });
  return names.join() === 'forecourt' && Object.values(scripts).every((it) => it.includes('no test specified'));
}

export function checkIsEmpty(folder: string): void {
  if (!existsSync(folder)) return;
  if (!isFolder(folder)) throw new ForecourtError('FILE_EXISTS', `${folder} is a file. Name a new or empty folder.`);
  const mayHaveInstall = isBare(readJson(join(folder, 'package.json')) ?? {});
  const others = readdirSync(folder).filter(
    (name) => !/^(\.git|\.DS_Store|forecourt.*\.tgz)$/.test(name) && !(mayHaveInstall && fromInstalling.test(name)),
  );
  if (others.length === 0) return;
  const message = `${folder} is not empty: it has ${others.slice(0, 3).join(', ')}. Name a new or empty folder.`;
  throw new ForecourtError('FILE_EXISTS', message);
}

/** The new project's package.json, over the one that installing Forecourt may have left. */
export function manifestOf(folder: string, forecourt: string): Manifest & { name: string } {
  const { dependencies, devDependencies, engines } = ownManifest();
  const tested = { ...dependencies, ...devDependencies };
  const testedVersions = (names: string[]): Record<string, string> =>
    Object.fromEntries(names.map((it) => [it, tested[it] ?? '*']));
  const found = readJson(join(folder, 'package.json'));
  const name = (found?.name ?? basename(folder))
    .toLowerCase()
    .match(/[a-z\d]+/g)
    ?.join('-');
  return {
    name: name && name !== 'forecourt' ? name : 'site',
    ...found,
    private: true,
    type: 'module',
    engines,
    scripts: {
      dev: 'forecourt dev',
      start: 'forecourt start',
      test: 'node --import tsx --test test/*.test.ts',
      check: 'forecourt check',
      typecheck: 'tsc',
    },
    dependencies: { forecourt, ...testedVersions(['kysely', 'zod']) },
    devDependencies: testedVersions(['@types/node', 'tsx', 'typescript']),
  };
}
