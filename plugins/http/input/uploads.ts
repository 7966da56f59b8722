import { randomUUID } from 'node:crypto';
import { copyFile, link, mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Params } from '../../../kernel/index.js';
import { toPath } from '../../../views/index.js';

/** An uploaded file, stored on disk. Its `name` and `type` come from the client, so do not trust them. */
export class UploadedFile extends File {
  readonly #temporary: string;
  #path: string;

  static {
    // arktype clones every object whose constructor is not a built-in one, and an upload's clone has no content.
    this.prototype.constructor = File;
  }

  /** Wraps the file at `path`. `content` is what `fs.openAsBlob(path)` returns. */
  constructor(content: Blob, name: string, { path, type }: { path: string; type?: string }) {
    super([content], name, { type });
    this.#temporary = this.#path = path;
  }

  /** The file's path: a temporary file that is deleted after the request, or the destination of `moveTo`. */
  get path(): string {
    return this.#path;
  }

  /** Moves the file to a permanent place. Creates missing folders, and atomically replaces an existing file. */
  async moveTo(destination: string | URL): Promise<void> {
    const path = resolve(toPath(destination));
    if (path === this.#path) return;
    await mkdir(dirname(path), { recursive: true });
    const tempFile = join(dirname(path), `.${randomUUID()}`);
    try {
      // Link, because this object reads the temporary file until the request ends. Across devices, copy.
      await link(this.#path, tempFile).catch(() => copyFile(this.#path, tempFile));
      await rename(tempFile, path);
    } finally {
      await rm(tempFile, { force: true });
    }
    if (this.#path !== this.#temporary) await rm(this.#path, { force: true });
    this.#path = path;
  }
}

/** The files of a multipart body. */
export class Uploads {
  /** The body with each file in its place, for a schema to check. Undefined unless a multipart body was read. */
  readonly fields: Params | undefined;
  readonly #files: readonly (readonly [field: string, file: UploadedFile])[];

  /** @internal */
  constructor(files: readonly (readonly [string, UploadedFile])[] = [], fields?: Params) {
    this.#files = files;
    this.fields = fields;
  }

  /** Returns the first file of a field. */
  get(name: string): UploadedFile | undefined {
    return this.getAll(name)[0];
  }

  /** Returns a field's files. `photos` and `photos[]` both match files sent as `photos`, `photos[]` or `photos[0]`. */
  getAll(name: string): UploadedFile[] {
    const list = name.replace(/\[\]$/, '');
    return this.#files
      .filter(([field]) => field === name || field.replace(/\[\d*\]$/, '') === list)
      .map(([, file]) => file);
  }
}
