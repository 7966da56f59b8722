import { type FileHandle, mkdir, mkdtemp, open, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';

/** The private folder for one request's uploads. It is created with the first file. */
export class TempFolder {
  readonly #parent: string;
  readonly #inUse: Set<TempFolder>;
  #path: Promise<string> | undefined;
  #files = 0;

  constructor(parent: string, inUse: Set<TempFolder>) {
    this.#parent = resolve(parent);
    this.#inUse = inUse.add(this);
  }

  async createFile(): Promise<{ path: string; handle: FileHandle }> {
    const path = join(await (this.#path ??= this.#make()), String(++this.#files));
    return { path, handle: await open(path, 'wx', 0o600) };
  }

  async remove(): Promise<void> {
    // A failure to make the folder has been reported already.
    const path = await this.#path?.catch(() => undefined);
    try {
      if (path) await rm(path, { recursive: true, force: true, maxRetries: 3 });
    } finally {
      this.#inUse.delete(this);
    }
  }

  async #make(): Promise<string> {
    await mkdir(this.#parent, { recursive: true, mode: 0o700 });
    return mkdtemp(join(this.#parent, 'forecourt-upload-'));
  }
}
