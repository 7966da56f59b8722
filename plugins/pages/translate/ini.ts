import { type Catalogue, invalidFile, lineAt, type ReadOptions } from './catalogue.js';
import { decodeFile } from './charsets.js';

/** Blank lines, comments and the names of sections, which ZF1 ignores too. */
const skipped = /\s+|[;#].*|\[[^\]\n]*\]/y;
/** An id, and a text in double quotes, in single quotes or in none. A quoted text can span lines. */
const entry =
  /([^=\n]+)=[^\S\n]*(?:"((?:[^"\\]|\\[^])*)"|'([^']*)'|(?![^\S\n]*["'])([^;\n]*))[^\S\n]*(?:[;#].*)?(?:\n|$)/y;

/** Reads an INI file of `id = "text"` lines. Lines of `id[] = "text"` are plural forms. */
export function readIni(bytes: Buffer, file: string, { charset }: ReadOptions): Catalogue {
  const text = decodeFile(bytes, file, charset);
  const messages = new Map<string, string[]>();
  for (let at = 0; at < text.length; ) {
    skipped.lastIndex = entry.lastIndex = at;
    if (skipped.test(text)) {
      at = skipped.lastIndex;
      continue;
    }
    const [whole, key = '', double, single, bare = ''] = entry.exec(text) ?? [];
    if (whole === undefined)
      throw invalidFile(file, 'is not of the form id = "text". Write a quote in a text as \\".', lineAt(text, at));
    at += whole.length;

    const id = key.trim().replace(/\[\d*\]$/, '');
    const earlier = id === key.trim() ? [] : (messages.get(id) ?? []);
    messages.set(id, [...earlier, double?.replace(/\\(["\\$])/g, '$1') ?? single ?? bare.trim()]);
  }
  for (const [id, forms] of messages) if (forms.includes('')) messages.set(id, []);
  return { messages };
}
