import { relative, resolve } from 'node:path';
import type { Command } from '../command.js';
import type { Project } from '../project.js';
import { dependencyFor } from '../scaffold/dependency.js';
import { checkIsEmpty, manifestOf } from '../scaffold/package-json.js';
import { pnpmFiles, usesPnpm } from '../scaffold/pnpm.js';
import { projectFiles } from '../scaffold/project-files.js';
import { writeFiles } from '../scaffold/write.js';

const forShell = (path: string): string => (/^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

export const newCommand: Command<Project> = {
  description: 'make a new project',
  arguments: '<dir>',
  options: { '--from <spec>': 'the tarball, git URL or folder to install Forecourt from (default: that of this one)' },
  reports: true,
  run({ args: [dir = '.'], options }) {
    const folder = resolve(dir);
    checkIsEmpty(folder);
    const dependency = dependencyFor(folder, options.from as string | undefined);
    const manifest = manifestOf(folder, dependency.spec);
    const manager = usesPnpm(folder) ? 'pnpm' : 'npm';
    const all = { ...projectFiles(manifest.name), ...dependency.files, ...(manager === 'pnpm' && pnpmFiles(folder)) };
    writeFiles(folder, all);
    writeFiles(folder, { 'package.json': `${JSON.stringify(manifest, undefined, 2)}\n` }, { replace: true });

    const files = ['package.json', ...Object.keys(all)];
    const path = relative('.', folder);
    const next = [...(path ? [`cd ${forShell(path)}`] : []), `${manager} install`, `${manager} run dev`];
    return {
      text: [`Made ${folder}, with Forecourt from ${dependency.spec}. Next:\n`, ...next].join('\n  '),
      data: { folder, forecourt: dependency.spec, files, next },
    };
  },
};
