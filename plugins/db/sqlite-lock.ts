import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

// The driver locks with a directory, which outlives a killed process and does not say whose it is.
// So processes take turns through claims that name them. Whoever has the turn knows that a lock is left over.

const patience = 5000;

function isLive(folder: string, name: string): boolean {
  const pid = Number.parseInt(name);
  const made = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  // Process ids come round again after a reboot, and in a restarted container.
  const age = pid === process.pid ? process.uptime() : uptime() + 1;
  if (made < Date.now() - age * 1000) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Waits for sole use of the file, and gives the function that ends it. */
export async function claim(file: string): Promise<() => void> {
  const folder = `${file}.claims`;
  const own = `${process.pid}-${randomUUID()}`;
  const remove = (name: string): void => fs.rmSync(join(folder, name), { force: true });
  fs.mkdirSync(folder, { recursive: true });
  for (const deadline = Date.now() + patience; Date.now() < deadline; await setTimeout(1 + Math.random() * 20)) {
    fs.writeFileSync(join(folder, own), '');
    const others = fs.readdirSync(folder).filter((name) => name !== own && /^\d+-/.test(name));
    if (!others.some((name) => isLive(folder, name))) {
      others.forEach(remove);
      return () => remove(own);
    }
    remove(own);
  }
  throw new Error(`${file} is held by a process named in ${folder}`);
}

/** Clears up after a killed process. Call it only under a claim. */
export function recover(file: string, read: () => unknown): void {
  const lock = `${file}.lock`;
  if (fs.existsSync(lock)) fs.rmdirSync(lock);
  if (!fs.existsSync(`${file}-journal`)) return;
  // SQLite undoes a half-written transaction only if nobody is writing, and the driver takes its own lock for a
  // writer's. Hiding the lock for one synchronous read lets the rollback happen.
  const { accessSync } = fs;
  fs.accessSync = (path, mode) => {
    if (path === lock) throw new Error('No other writer');
    accessSync(path, mode);
  };
  try {
    read();
  } finally {
    fs.accessSync = accessSync;
  }
}
