import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { hasCode, removeIfStale, withLock } from './file-lock.js';
import type { SessionStore, StoreEntry } from './store.js';

const sweepInterval = 600_000;
const ownFile = /^forecourt-[\da-f]{64}\.session(\.lock|\.[\da-f]{16}\.tmp)?$/;

/** A file's first line is its expiry, and the rest is its text. */
async function readEntry(file: string): Promise<StoreEntry | undefined> {
  try {
    const content = await readFile(file, 'utf8');
    const head = /^\d+\n/.exec(content)?.[0];
    return head === undefined ? undefined : { expires: Number(head), text: content.slice(head.length) };
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
}

async function readLive(file: string): Promise<string | undefined> {
  const entry = await readEntry(file);
  return entry && entry.expires > Date.now() ? entry.text : undefined;
}

/** Writes a file atomically, by a rename, because readers take no lock. */
async function writeEntry(file: string, { expires, text }: StoreEntry): Promise<void> {
  const tempFile = `${file}.${randomBytes(8).toString('hex')}.tmp`;
  await writeFile(tempFile, `${Math.ceil(expires)}\n${text}`, { flag: 'wx', mode: 0o600 });
  await rename(tempFile, file);
}

async function removeIfExpired(file: string): Promise<void> {
  const isExpired = async (): Promise<boolean> => ((await readEntry(file))?.expires ?? Infinity) <= Date.now();
  if (!(await isExpired())) return;
  await withLock(`${file}.lock`, async () => {
    if (await isExpired()) await rm(file, { force: true });
  });
}

/** Stores each session in a file. Processes on one machine can share the folder. */
export class FileStore implements SessionStore {
  readonly #folder: string;
  #nextSweep = 0;
  #sweeping: Promise<void> | undefined;

  /** Takes the folder for the files, which is created on the first write. */
  constructor(folder: string) {
    this.#folder = resolve(folder);
  }

  /** Returns the text under a key, or `undefined` if there is none or it has expired. */
  read(key: string): Promise<string | undefined> {
    return readLive(this.#fileOf(key));
  }

  /** Atomically stores `next` if the key holds `expected`, and returns whether it did. */
  async swap(key: string, expected: string | undefined, next: StoreEntry | undefined): Promise<boolean> {
    const file = this.#fileOf(key);
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    this.#sweepIfDue();
    return withLock(`${file}.lock`, async () => {
      if ((await readLive(file)) !== expected) return false;
      await (next ? writeEntry(file, next) : rm(file, { force: true }));
      return true;
    });
  }

  /** Waits for any running removal of expired files. */
  async close(): Promise<void> {
    await this.#sweeping;
  }

  #fileOf(key: string): string {
    return join(this.#folder, `forecourt-${key}.session`);
  }

  /** Only writes fill the folder, so they start the sweep, and no timer is needed. */
  #sweepIfDue(): void {
    if (this.#sweeping || Date.now() < this.#nextSweep) return;
    this.#nextSweep = Date.now() + sweepInterval;
    this.#sweeping = this.#sweep().finally(() => (this.#sweeping = undefined));
  }

  /** What cannot be removed waits for the next sweep: in a shared folder it may be another user's. */
  async #sweep(): Promise<void> {
    for (const name of await readdir(this.#folder).catch(() => [])) {
      const match = ownFile.exec(name);
      if (match) await (match[1] ? removeIfStale : removeIfExpired)(join(this.#folder, name)).catch(() => undefined);
    }
  }
}
