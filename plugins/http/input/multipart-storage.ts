import { openAsBlob } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { ForecourtError } from '../../../kernel/index.js';
import { keysOf } from './form.js';
import type { Limits } from './options.js';
import type { PartHeaders } from './multipart-parser.js';
import { tooLarge, tooManyFields, tooManyFiles } from './errors.js';
import type { TempFolder } from './temp-folder.js';

/** A received part. A text field has `chunks`, a file has `stored`, and an empty file input has neither. */
export interface ReceivedPart extends PartHeaders {
  chunks?: Buffer[];
  stored?: { path: string; content: Blob };
}

/** Stores the parts of one body, within the limits: text in memory, and files on disk. */
class PartWriter {
  readonly parts: ReceivedPart[] = [];
  readonly #limits: Limits;
  readonly #folder: () => TempFolder;
  #file: { path: string; handle: FileHandle; size: number } | undefined;
  #files = 0;
  #textSize = 0;

  constructor(limits: Limits, folder: () => TempFolder) {
    this.#limits = limits;
    this.#folder = folder;
  }

  async begin(head: PartHeaders): Promise<void> {
    await this.finishFile();
    const { maxFields, maxDepth } = this.#limits;
    if (this.parts.length === maxFields) throw tooManyFields(maxFields);
    // Throws for too many brackets before any later file is stored.
    keysOf(head.name, maxDepth);
    this.#countText(Object.values(head).join('').length);
    this.parts.push(head.fileName === undefined ? { ...head, chunks: [] } : head);
    if (head.fileName) await this.#openFile();
  }

  async add(bytes: Buffer): Promise<void> {
    const { chunks } = this.parts.at(-1) as ReceivedPart;
    if (chunks) {
      this.#countText(bytes.length);
      // A copy, since a slice would keep alive the whole chunk that it came in.
      return void chunks.push(Buffer.from(bytes));
    }
    const file = this.#file ?? (await this.#openFile());
    file.size += bytes.length;
    if (file.size > this.#limits.maxFileSize) throw tooLarge(this.#limits.maxFileSize, 'maxFileSize', 'A file');
    await file.handle.appendFile(bytes);
  }

  async finishFile(): Promise<void> {
    if (!this.#file) return;
    const { path, size } = this.#file;
    await this.close();
    const content = await openAsBlob(path);
    // Some Node versions count a Blob's size in 32 bits, and would pass a huge file off as a small one.
    if (content.size !== size) throw tooLarge(2 ** 32 - 1, 'the most that this version of Node can open', 'A file');
    (this.parts.at(-1) as ReceivedPart).stored = { path, content };
  }

  async close(): Promise<void> {
    const handle = this.#file?.handle;
    this.#file = undefined;
    await handle?.close();
  }

  async #openFile(): Promise<{ handle: FileHandle; size: number }> {
    if (++this.#files > this.#limits.maxFiles) throw tooManyFiles(this.#limits.maxFiles);
    return (this.#file = { ...(await this.#folder().createFile()), size: 0 });
  }

  #countText(size: number): void {
    const { maxBodySize } = this.#limits;
    this.#textSize += size;
    if (this.#textSize > maxBodySize) throw tooLarge(maxBodySize, 'maxBodySize', "The form's text");
  }
}

export async function storeParts(
  pieces: AsyncIterable<PartHeaders | Buffer>,
  limits: Limits,
  folder: () => TempFolder,
): Promise<ReceivedPart[]> {
  const writer = new PartWriter(limits, folder);
  try {
    for await (const piece of pieces) await (Buffer.isBuffer(piece) ? writer.add(piece) : writer.begin(piece));
    await writer.finishFile();
    return writer.parts;
  } catch (cause) {
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    const message = `An upload could not be stored: ${cause.message}. Give input.uploadDirectory room and write access.`;
    throw new ForecourtError('UPLOAD_FAILED', message, { cause });
  } finally {
    await writer.close();
  }
}
