import { type Catalogue, invalidFile, type ReadOptions } from './catalogue.js';
import { charsetOf, decodeFile, decoderFor } from './charsets.js';
import { parsePluralRule } from './plural-rules.js';

/** Makes a catalogue of a file's entries, of which the one with an empty id is the header. */
function catalogueOf(entries: Iterable<[id: string, forms: string[]]>, file: string): Catalogue {
  const messages = new Map(entries);
  const header = messages.get('')?.[0] ?? '';
  messages.delete('');
  for (const [id, forms] of messages) if (forms.includes('')) messages.set(id, []);

  const rule = /^Plural-Forms:.*?\bplural\s*=([^;\n]*)/im.exec(header)?.[1]?.trim();
  // A file that was started from a template has the word EXPRESSION there.
  return { messages, pluralIndex: rule && rule !== 'EXPRESSION' ? parsePluralRule(rule, file) : undefined };
}

const poLine = /^(#.*|(msg(ctxt|id|id_plural|str(\[\d+\])?)\s*)?("[^"\\]*(\\.[^"\\]*)*"\s*)*(#.*)?)$/s;

/** Reads a .po file. Fuzzy entries count as not translated, and entries with a context are left out. */
export async function readPo(bytes: Buffer, file: string, { charset }: ReadOptions): Promise<Catalogue> {
  const text = decodeFile(bytes, file, charsetOf(bytes, bytes.toString('latin1'), charset));
  // The parser reads on past a missing quote, and its own validation rejects files that gettext accepts.
  const broken = text.split('\n').findIndex((line) => !poLine.test(line.trim()));
  if (broken >= 0)
    throw invalidFile(file, 'is not a keyword with text in quotes. Write a quote in a text as \\".', broken + 1);

  const { po } = await import('gettext-parser');
  let table: ReturnType<typeof po.parse>;
  try {
    table = po.parse(text);
  } catch {
    throw invalidFile(file, 'is not a complete .po file. Give each msgid a msgstr.');
  }
  const entries = Object.values(table.translations[''] ?? {});
  return catalogueOf(
    entries.map(({ msgid, msgstr = [], comments }) => {
      const isFuzzy = msgid !== '' && /\bfuzzy\b/.test(comments?.flag ?? '');
      return [msgid, isFuzzy ? [] : msgstr];
    }),
    file,
  );
}

const magic = 0x950412de;

/** Reads a .mo file in either byte order. gettext-parser is not used, as it returns cut texts for a truncated file. */
export function readMo(bytes: Buffer, file: string, { charset }: ReadOptions): Catalogue {
  const damaged = (): Error => invalidFile(file, 'is not a complete .mo file. Compile it again from its .po file.');
  const slice = (start: number, length: number): Buffer => {
    if (start + length > bytes.length) throw damaged();
    return bytes.subarray(start, start + length);
  };
  const isBigEndian = slice(0, 4).readUInt32BE() === magic;
  const numberAt = (at: number): number => (isBigEndian ? slice(at, 4).readUInt32BE() : slice(at, 4).readUInt32LE());
  if (numberAt(0) !== magic) throw damaged();

  let total = 0;
  const stringAt = (table: number, index: number): Buffer => {
    const string = slice(numberAt(table + index * 8 + 4), numberAt(table + index * 8));
    // Strings that overlap could make a small file fill the memory.
    if ((total += string.length) > bytes.length * 2) throw damaged();
    return string;
  };
  const pairs: [id: Buffer, text: Buffer][] = [];
  for (let at = 0; at < numberAt(8); at++) pairs.push([stringAt(numberAt(12), at), stringAt(numberAt(16), at)]);

  const header = pairs.find(([id]) => id.length === 0)?.[1].toString('latin1') ?? '';
  const decode = decoderFor(charsetOf(Buffer.concat(pairs.flat()), header, charset), file);
  // A NUL separates plural forms, and an EOT ends a context.
  const entries = pairs.map(([id, text]): [string, string[]] => [
    decode(id).replace(/\0.*/s, ''),
    decode(text).split('\0'),
  ]);
  return catalogueOf(
    entries.filter(([id]) => !id.includes('\u0004')),
    file,
  );
}
