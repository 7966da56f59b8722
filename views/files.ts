import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const toPath = (location: string | URL): string =>
  location instanceof URL ? fileURLToPath(location) : location;

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
export const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
