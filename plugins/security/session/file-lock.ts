import { rm, stat, writeFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';

/** A lock is held for one small write, so a lock this many milliseconds old was left by a dead process. */
const staleLockAge = 10_000;

export function hasCode(error: unknown, code: string): boolean {
  return (error as NodeJS.ErrnoException).code === code;
}

export async function removeIfStale(file: string): Promise<void> {
  const found = await stat(file).catch(() => undefined);
  if (found && Date.now() - found.mtimeMs > staleLockAge) await rm(file, { force: true });
}

/** Runs `work` while no other caller does, in this process or another. */
export async function withLock<Result>(lock: string, work: () => Promise<Result>): Promise<Result> {
  for (let tries = 0; ; tries++) {
    try {
      await writeFile(lock, '', { flag: 'wx', mode: 0o600 });
      break;
    } catch (error) {
      if (!hasCode(error, 'EEXIST') || tries === 200) throw error;
      await removeIfStale(lock);
      await setTimeout(2 + Math.random() * 8);
    }
  }
  try {
    return await work();
  } finally {
    await rm(lock, { force: true });
  }
}
