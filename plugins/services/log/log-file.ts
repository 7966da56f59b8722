import { appendFileSync, closeSync, fstatSync, mkdirSync, openSync, type Stats, statSync, writeSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { writeSafely } from '../../kit/index.js';

/** Appends lines to a file, and follows its name when the file is rotated. Writing never throws. */
export class LogFile {
  readonly #path: string;
  #open: { fd: number; stats: Stats } | undefined;
  #isFailing = false;
  /** A full disk took only a part of the last line. */
  #isMidLine = false;

  /** Throws if the file cannot be opened. */
  constructor(path: string) {
    this.#path = resolve(path);
    this.#reopen();
  }

  write(line: string): void {
    try {
      this.#append(line);
      this.#isFailing = false;
    } catch (error) {
      const notice = `${this.#path} cannot be written, so its lines go to standard error. ${String(error)}\n`;
      writeSafely(process.stderr, this.#isFailing ? line : notice + line);
      this.#isFailing = true;
    }
  }

  close(): void {
    if (this.#open) closeSync(this.#open.fd);
    this.#open = undefined;
  }

  #append(line: string): void {
    // Work that outlives the app may still log.
    if (!this.#open) return appendFileSync(this.#path, line);
    this.#followRotation(this.#open.stats);
    const bytes = Buffer.from(this.#isMidLine ? `\n${line}` : line);
    for (let written = 0; written < bytes.length; ) {
      written += writeSync(this.#open.fd, bytes, written);
      this.#isMidLine = written < bytes.length;
    }
  }

  /** Checked for every line, as one that went to a deleted or compressed file would be lost. */
  #followRotation({ ino, dev }: Stats): void {
    try {
      const named = statSync(this.#path, { throwIfNoEntry: false });
      if (named?.ino !== ino || named.dev !== dev) this.#reopen();
    } catch {
      // The old file serves until the new one can be opened.
    }
  }

  #reopen(): void {
    mkdirSync(dirname(this.#path), { recursive: true });
    const fd = openSync(this.#path, 'a');
    this.close();
    this.#open = { fd, stats: fstatSync(fd) };
  }
}
