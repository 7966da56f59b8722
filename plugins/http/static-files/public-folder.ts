import { readdirSync, realpathSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';

// Hidden files, `..`, and the PHP source that a ZF1 site keeps in public/.
const neverServed = /^\.(?!well-known$)|[\\\0]|\.(php\d?|phtml|phps|phar)(\W|$)/i;

/** Maps URL paths to the files of one folder. */
export class PublicFolder {
  readonly #root: string;
  readonly #followSymlinks: boolean;
  readonly #entriesAtBoot: ReadonlySet<string>;

  constructor(folder: string, followSymlinks: boolean) {
    this.#root = realpathSync(folder);
    this.#followSymlinks = followSymlinks;
    this.#entriesAtBoot = new Set(readdirSync(this.#root));
  }

  /** A quick check that saves most requests for pages a disk access. */
  mayHave(path: string): boolean {
    if (path.includes('.') || path.includes('%')) return true;
    const end = path.indexOf('/', 1);
    return this.#entriesAtBoot.has(end < 0 ? path.slice(1) : path.slice(1, end));
  }

  async find(path: string, suffix: string): Promise<string | undefined> {
    try {
      const parts = decodeURIComponent((path.endsWith('/') ? `${path}index.html` : path) + suffix).split('/');
      if (parts.some((part) => neverServed.test(part))) return undefined;
      const file = join(this.#root, ...parts);
      const realParts = this.#followSymlinks ? [] : relative(this.#root, await realpath(file)).split(sep);
      return !realParts.some((part) => neverServed.test(part)) && (await stat(file)).isFile() ? file : undefined;
    } catch (error) {
      const code = (error as NodeJS.ErrnoException).code ?? '';
      if (error instanceof URIError || ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'].includes(code)) return undefined;
      throw error;
    }
  }
}
