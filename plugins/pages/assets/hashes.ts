const maxCacheSize = 10_000;

type PublicFiles = { hashOf(path: string): Promise<string | undefined> };

/** The `assetHashes` service: content hashes of public files. They are cached, except in development. */
export class AssetHashes {
  readonly #files: PublicFiles | undefined;
  readonly #cache: Map<string, string | undefined> | undefined;

  /** @internal */
  constructor(files: PublicFiles | undefined, { reload }: { reload: boolean }) {
    this.#files = files;
    this.#cache = reload ? undefined : new Map();
  }

  /** Returns the hash of the public file at a URL path, or `undefined` if there is no such file. */
  async of(path: string): Promise<string | undefined> {
    if (this.#cache?.has(path)) return this.#cache.get(path);
    const hash = await this.#files?.hashOf(path);
    // The cache is bounded because visitors can choose paths, through a catch-all action.
    if (this.#cache?.size === maxCacheSize) this.#cache.clear();
    this.#cache?.set(path, hash);
    return hash;
  }
}
