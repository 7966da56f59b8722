/** A route's variables, or a controller's actions. */
export interface Entry {
  /** Sorted. */
  readonly names: readonly string[];
  /** Whether other names are allowed too, as by a wildcard or `actionMissing`. */
  readonly isOpen: boolean;
  /** The environment that needs this entry, if the main one does not. */
  readonly environment?: string;
}

type Entries = ReadonlyMap<string, Entry>;

export const interfaces = ['Routes', 'Actions'] as const;

/** What `forecourt types` declares, by the name of the interface. */
export type Declarations = Record<(typeof interfaces)[number], Entries>;

/** The environment that the file describes. Others only add to it, so that it does not change with each in turn. */
export const mainEnvironment = 'development';

export const unionOf = (entries: readonly Entry[]): Entry => ({
  names: [...new Set(entries.flatMap((it) => it.names))].sort(),
  isOpen: entries.some((it) => it.isOpen),
});

/** Whether `entry` has all that `other` has. */
export const covers = (entry: Entry | undefined, other: Entry): boolean =>
  entry !== undefined && (entry.isOpen || !other.isOpen) && other.names.every((it) => entry.names.includes(it));

function mergeEntries(written: Entries, found: Entries, env: string): Entries {
  const isMain = env === mainEnvironment;
  const merged = new Map([...written].filter(([, { environment = mainEnvironment }]) => environment !== env));
  for (const [key, entry] of found) {
    const old = isMain ? merged.get(key) : written.get(key);
    if (isMain && (!old || covers(entry, old))) merged.set(key, entry);
    else if (old && covers(old, entry)) merged.set(key, old);
    else merged.set(key, { ...unionOf(old ? [old, entry] : [entry]), environment: old?.environment ?? env });
  }
  return merged;
}

/** Brings the written declarations up to date with those found in one environment, and keeps those of the others. */
export const merge = (written: Declarations, found: Declarations, env: string): Declarations => ({
  Routes: mergeEntries(written.Routes, found.Routes, env),
  Actions: mergeEntries(written.Actions, found.Actions, env),
});
