import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { RedisConnection } from '../../kit/index.js';

/** What visitors are told while the site is down. It is the argument of `down()`. */
export interface Downtime {
  /** The `Retry-After` header, in seconds. */
  readonly retryAfter?: number;
  /** Plain text for visitors. */
  readonly message?: string;
}

/** Stores whether the site is down. Both methods reject if the store cannot be reached. */
export interface MaintenanceStore {
  /** Returns the current downtime, or `undefined` while the site is up. */
  read(): Promise<Downtime | undefined>;
  /** Saves a downtime, or clears it when given `undefined`. */
  write(downtime: Downtime | undefined): Promise<void>;
}

/** The site is down while the file exists. */
export function fileStore(file: string): MaintenanceStore {
  return {
    async read() {
      try {
        // Any text counts, so that `touch` or `echo` is enough.
        const text = (await readFile(file, 'utf8')).trim();
        return text.startsWith('{') ? (JSON.parse(text) as Downtime) : { message: text };
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
        throw error;
      }
    },
    async write(downtime) {
      if (!downtime) return rm(file, { force: true });
      // Renamed into place, so that no process reads half of it.
      const temporary = `${file}.${randomUUID()}`;
      await mkdir(dirname(file), { recursive: true });
      try {
        await writeFile(temporary, `${JSON.stringify(downtime)}\n`);
        await rename(temporary, file);
      } finally {
        await rm(temporary, { force: true });
      }
    },
  };
}

/** The site is down while the key exists. */
export function redisStore(redis: RedisConnection): MaintenanceStore {
  const key = 'maintenance';
  return {
    async read() {
      const text = await redis.run((client) => client.get(key));
      return text === null ? undefined : (JSON.parse(text || '{}') as Downtime);
    },
    async write(downtime) {
      await redis.run<unknown>((client) => (downtime ? client.set(key, JSON.stringify(downtime)) : client.del(key)));
    },
  };
}

/** For an application with no folder. The switch reaches only this process. */
export function memoryStore(): MaintenanceStore {
  let current: Downtime | undefined;
  return {
    read: () => Promise.resolve(current),
    write: (downtime) => Promise.resolve(void (current = downtime)),
  };
}
