import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** Where a worker's code is. */
export interface Release {
  /** The working directory. */
  readonly cwd: string;
  /** The `forecourt` command's file. */
  readonly exec: string;
  /** The value of `--app`. */
  readonly app: string | undefined;
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

const ancestorsOf = (path: string): string[] => (dirname(path) === path ? [] : [path, ...ancestorsOf(dirname(path))]);
const isInside = (folder: string, path: string): boolean => (path + sep).startsWith(folder + sep);

/**
 * Returns a function that finds the current release. A process's working directory stays behind when the symbolic link
 * that led to it is switched, so the link is looked for in `PWD` and in the paths of the command line.
 */
export function releaseFinder(app: string | undefined): () => Release {
  const [first, exec] = [process.cwd(), process.argv[1] ?? ''];
  const link = [process.env.PWD ?? '', ...ancestorsOf(exec), ...ancestorsOf(resolve(app ?? '.'))].find(
    (path) => isAbsolute(path) && path !== first && realPathOf(path) === first,
  );
  if (link === undefined) return () => ({ cwd: first, exec, app });
  return () => {
    // Real paths, so that a worker that dies is replaced from its own release, wherever the link leads by then.
    const cwd = realPathOf(link) ?? link;
    const inRelease = (path: string): string => {
      const folder = [link, first].find((it) => isInside(it, path));
      return folder === undefined ? path : join(cwd, relative(folder, path));
    };
    return { cwd, exec: inRelease(exec), app: app && inRelease(app) };
  };
}
