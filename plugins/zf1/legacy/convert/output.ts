import type { Conversion } from './conversion.js';
import { filter, isSafe, type Value } from './liquid.js';

/** Writes a value that PHP printed without escaping. */
export function writeBare(value: Value, file: Conversion, { isHtml = false } = {}): void {
  if (isSafe(value) || (file.options.escape && !isHtml)) return file.out.output(value.code);
  file.unescaped.add(file.source.lineOf(file.offset));
  file.out.output(filter(value, 'raw').code);
}
