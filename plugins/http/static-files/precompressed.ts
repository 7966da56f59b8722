import { stat } from 'node:fs/promises';
import type { PrecompressedFile } from '../../../helpers/index.js';
import type { Exchange } from '../../../kernel/index.js';
import { preferredEncoding } from '../../kit/index.js';

/** In order of preference. */
const suffixes = { br: '.br', gzip: '.gz' };

/** Some compressors copy the original's time to their output, but only in whole seconds. */
function isOlder(copyTime: number, originalTime: number): boolean {
  return copyTime < (copyTime % 1000 === 0 ? originalTime - (originalTime % 1000) : Math.floor(originalTime));
}

/**
 * Returns the compressed copy to send in place of a file, if there is a current one that the client accepts.
 * `isServed` says whether the file with a suffix could be requested by its own URL.
 */
export async function choosePrecompressed(
  { ctx }: Exchange,
  file: string,
  isServed: (suffix: string) => Promise<boolean>,
): Promise<PrecompressedFile | undefined> {
  const copies = new Map<string, PrecompressedFile>();
  for (const [encoding, suffix] of Object.entries(suffixes)) {
    if (!(await isServed(suffix))) continue;
    const path = file + suffix;
    // A deployment may have removed either file since it was found.
    const [original, copy] = await Promise.all([stat(file), stat(path)]).catch(() => []);
    if (original && copy && !isOlder(copy.mtimeMs, original.mtimeMs))
      copies.set(encoding, { path, encoding, size: copy.size, mtime: copy.mtime });
  }
  if (copies.size === 0) return undefined;
  ctx.vary('Accept-Encoding');
  // A range counts the original's bytes.
  const encoding = !ctx.get('Range') && preferredEncoding(ctx.get('Accept-Encoding'), [...copies.keys()]);
  return encoding ? copies.get(encoding) : undefined;
}
