import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Converts a `file:` URL to a path, and returns a path unchanged. */
export const toPath = (location: string | URL): string =>
  location instanceof URL ? fileURLToPath(location) : location;

/** Whether a folder exists at this path. */
export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
/** Whether a file exists at this path. */
export const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
