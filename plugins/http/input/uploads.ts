import { randomUUID } from 'node:crypto';
import { copyFile, link, mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Params } from '../../../kernel/index.js';
import { toPath } from '../../../views/index.js';

/** A file that a visitor sent. Its `name` and `type` are the visitor's word, and its bytes are on disk. */
export class UploadedFile extends File {
  readonly #temporary: string;
  #path: string;

  /** `content` is the file at `path`, as `fs.openAsBlob` gives it. */
  constructor(content: Blob, name: string, { path, type }: { path: string; type?: string }) {
    super([content], name, { type });
    this.#temporary = this.#path = path;
  }

  /** Where the bytes lie: in a temporary file that goes with the request, or where `moveTo` put them. */
  get path(): string {
    return this.#path;
  }

  /** Keeps the file. It makes the folders, and replaces a file that is there in one step. */
  async moveTo(destination: string | URL): Promise<void> {
    const path = resolve(toPath(destination));
    if (path === this.#path) return;
    await mkdir(dirname(path), { recursive: true });
    const draft = join(dirname(path), `.${randomUUID()}`);
    try {
      // The temporary name stays until the request ends, as this object reads through it. Devices share no links.
      await link(this.#path, draft).catch(() => copyFile(this.#path, draft));
      await rename(draft, path);
    } finally {
      await rm(draft, { force: true });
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

  /** The first file of a field. */
  get(name: string): UploadedFile | undefined {
    return this.getAll(name)[0];
  }

  /** A field's files, in order. `photos` and `photos[]` both find those sent as `photos`, `photos[]` or `photos[0]`. */
  getAll(name: string): UploadedFile[] {
    const list = name.replace(/\[\]$/, '');
    return this.#files
      .filter(([field]) => field === name || field.replace(/\[\d*\]$/, '') === list)
      .map(([, file]) => file);
  }
}
