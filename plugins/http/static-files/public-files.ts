import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { toPath } from '../../../views/index.js';
import { PublicFolder } from './public-folder.js';

/** The `publicFiles` service: the folders that are served, and a hash of each file's content. */
export class PublicFiles {
  readonly #followSymlinks: boolean;
  readonly #mounts: { prefix: string; folder: PublicFolder }[] = [];
  readonly #hashes = new Map<string, { version: string; hash: string }>();

  /** @internal */
  constructor(followSymlinks: boolean) {
    this.#followSymlinks = followSymlinks;
  }

  /** Serves another folder, under a prefix such as `/audit`. The application's own files take precedence. */
  add(folder: string | URL, { prefix = '' } = {}): void {
    const publicFolder = new PublicFolder(toPath(folder), this.#followSymlinks);
    this.#mounts.push({ prefix: `/${prefix}/`.replace(/\/+/g, '/'), folder: publicFolder });
  }

  /** @internal A quick check that saves most requests for pages a disk access. */
  mayHave(path: string): boolean {
    return this.#mounts.some(
      ({ prefix, folder }) => path.startsWith(prefix) && folder.mayHave(path.slice(prefix.length - 1)),
    );
  }

  /** @internal Returns the file at a URL path. `suffix` is added to the file's name. */
  async find(path: string, suffix = ''): Promise<string | undefined> {
    for (const { prefix, folder } of this.#mounts) {
      const file = path.startsWith(prefix) ? await folder.find(path.slice(prefix.length - 1), suffix) : undefined;
      if (file !== undefined) return file;
    }
    return undefined;
  }

  /** Returns a hash of the file at a URL path such as `/css/site.css`, or `undefined` if no file is served there. */
  async hashOf(path: string): Promise<string | undefined> {
    const file = await this.find(path);
    if (file === undefined) return undefined;
    const { mtimeMs, ctimeMs, size } = await stat(file);
    const version = `${mtimeMs} ${ctimeMs} ${size}`;
    const known = this.#hashes.get(file);
    if (known?.version === version) return known.hash;

    const digest = createHash('sha256');
    for await (const chunk of createReadStream(file)) digest.update(chunk as Buffer);
    const hash = digest.digest('hex').slice(0, 12);
    this.#hashes.set(file, { version, hash });
    return hash;
  }
}
