import { once } from 'node:events';
import { dirname, join, relative, sep } from 'node:path';
import { watch } from 'chokidar';
import { isFolder } from '../../../../views/index.js';
import { isInside, isLibrary } from '../scaffold/own-package.js';

/** `check` is for a file that only the type check reads. */
export type Reaction = 'restart' | 'reload' | 'check';

export interface Watcher {
  /** Files that the application has imported. They restart it wherever they are. */
  follow(this: void, files: readonly string[]): void;
  close(): Promise<void>;
}

const writtenFolders = /^(data|logs?|tmp|coverage)$/;
const codeOrConfig = /(?<!\.d|\.test|\.spec)\.([cm]?[jt]s|[jt]sx|json|ini|ya?ml|xml)$/;
const shown = /\.(liquid|p?html?|njk|ejs|hbs|md|css|svg|png|jpe?g|gif|webp|avif|ico|woff2?)$/;

/** Whether a file can be neither a template nor code, and so cannot change what a check finds. */
export const isAsset = (path: string): boolean => /\.(css|png|jpe?g|gif|webp|avif|ico|woff2?)$/.test(path);

/** Watches the project, and says what each change calls for. `location` is the application's folder or options file. */
export async function watchProject(
  location: string,
  onChange: (reaction: Reaction, path: string) => void,
): Promise<Watcher> {
  const project = dirname(location);
  const application = isFolder(location) ? location : join(project, 'application');
  // With `--app .`, the folder above is no part of the project.
  const top = location === process.cwd() ? location : project;
  const publicFolder = join(project, 'public');
  const imported = new Set<string>();

  const isIgnored = (path: string): boolean => {
    if (imported.has(path)) return false;
    const base = [application, top].find((folder) => isInside(folder, path)) ?? dirname(path);
    const parts = relative(base, path).split(sep);
    return writtenFolders.test(parts[0] ?? '') || parts.some((it) => /^(node_modules$|\.)|(\.log|~)$/.test(it));
  };
  const reactionTo = (event: string, path: string): Reaction | undefined => {
    // These are looked for only at boot.
    const isLandmark =
      path === publicFolder || dirname(path) === join(application, 'modules') || path.endsWith(`${sep}layout.liquid`);
    if (imported.has(path) || (isLandmark && event !== 'change')) return 'restart';
    if (event.endsWith('Dir')) return undefined;
    if (isInside(publicFolder, path) || shown.test(path)) return 'reload';
    if (/\.d\.[cm]?ts$/.test(path)) return 'check';
    return codeOrConfig.test(path) ? 'restart' : undefined;
  };
  const start = (paths: string[], ignored?: (path: string) => boolean): ReturnType<typeof watch> =>
    watch(paths, { ignoreInitial: true, ignorePermissionErrors: true, ignored })
      .on('all', (event, path) => {
        const reaction = reactionTo(event, path);
        if (reaction) onChange(reaction, path);
      })
      .on('error', (error) => console.error(`Some changes may go unnoticed. ${String(error)}`));

  const main = start(isInside(top, publicFolder) ? [top] : [top, publicFolder], isIgnored);
  const watchers = [main];
  await once(main, 'ready');
  return {
    follow(files) {
      const fresh = files.filter((file) => !isLibrary(file) && !imported.has(file));
      const unwatched = fresh.filter((file) => !isInside(top, file) || isIgnored(file));
      for (const file of fresh) imported.add(file);
      if (unwatched.length > 0) watchers.push(start(unwatched));
    },
    close: async () => void (await Promise.all(watchers.map((it) => it.close()))),
  };
}
