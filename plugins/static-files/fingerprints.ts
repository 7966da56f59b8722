import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { PublicFolder } from './public-folder.js';

/** The `publicFiles` service: a hash of each public file's content, for URLs that change when it does. */
export class Fingerprints {
  readonly #folder: PublicFolder;
  readonly #known = new Map<string, { version: string; hash: string }>();

  /** @internal */
  constructor(folder: PublicFolder) {
    this.#folder = folder;
  }

  /** `path` is as in a URL, with a slash in front. There is no hash for what would not be served. */
  async hashOf(path: string): Promise<string | undefined> {
    const file = await this.#folder.find(path);
    if (file === undefined) return undefined;
    const { mtimeMs, ctimeMs, size } = await stat(file);
    const version = `${mtimeMs} ${ctimeMs} ${size}`;
    const known = this.#known.get(file);
    if (known?.version === version) return known.hash;

    const digest = createHash('sha256');
    for await (const chunk of createReadStream(file)) digest.update(chunk as Buffer);
    const hash = digest.digest('hex').slice(0, 12);
    this.#known.set(file, { version, hash });
    return hash;
  }
}
