const maxRemembered = 10_000;

/** Spares a page the trips to the disk, except in development, where files change. */
export class AssetHashes {
  readonly #files: { hashOf(path: string): Promise<string | undefined> } | undefined;
  readonly #remembered: Map<string, string | undefined> | undefined;

  /** @internal */
  constructor(
    files: { hashOf(path: string): Promise<string | undefined> } | undefined,
    { reload }: { reload: boolean },
  ) {
    this.#files = files;
    this.#remembered = reload ? undefined : new Map();
  }

  async of(path: string): Promise<string | undefined> {
    if (this.#remembered?.has(path)) return this.#remembered.get(path);
    const hash = await this.#files?.hashOf(path);
    // Paths can come from visitors, by way of a catch-all action.
    if (this.#remembered?.size === maxRemembered) this.#remembered.clear();
    this.#remembered?.set(path, hash);
    return hash;
  }
}
