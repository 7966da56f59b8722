import { type Catalogue, invalidFile, lineAt, type ReadOptions } from './catalogue.js';
import { decodeFile } from './charsets.js';

interface Table {
  readonly rows: string[][];
  /** Where a quote is not closed, or has text after it. */
  readonly faultAt?: number;
}

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

function parse(text: string, delimiter: string, enclosure: string): Table {
  const [comma, quote] = [escaped(delimiter), escaped(enclosure)];
  // A quoted cell or a plain one, and then what ends it.
  const cell = new RegExp(
    `(?: *${quote}([^${quote}]*(?:${quote}${quote}[^${quote}]*)*)${quote} *|(?! *${quote})([^${comma}\\n]*))(${comma}|\\n|$)`,
    'y',
  );
  const comment = /#.*\n?/y;
  const rows: string[][] = [];
  let row: string[] = [];
  // A file typed as `id; text` has a space after every delimiter. In any other, a space is part of the text.
  let isSpaced = true;
  for (let at = 0; at < text.length || row.length > 0; ) {
    comment.lastIndex = cell.lastIndex = at;
    if (row.length === 0 && comment.test(text)) {
      at = comment.lastIndex;
      continue;
    }
    const [whole, quoted, plain = '', end] = cell.exec(text) ?? [];
    if (whole === undefined) return { rows, faultAt: at };
    at += whole.length;
    if (row.length > 0 && (quoted ?? plain) !== '' && !whole.startsWith(' ')) isSpaced = false;
    row.push(quoted?.replaceAll(enclosure + enclosure, enclosure) ?? plain);
    if (end === delimiter) continue;
    if (row.some((it) => it.trim() !== '')) rows.push(row);
    row = [];
  }
  return { rows: isSpaced ? rows.map((cells) => cells.map((it) => it.trim())) : rows };
}

const splitRows = ({ rows }: Table): number => rows.filter((row) => row.length > 1).length;

/** Reads a CSV file whose rows have an id, its text, and any further plural forms. */
export function readCsv(bytes: Buffer, file: string, options: ReadOptions): Catalogue {
  const whole = decodeFile(bytes, file, options.charset);
  // Excel's way to name the delimiter.
  const [firstLine = '', named] = /^"?sep=(.)"?.*/i.exec(whole) ?? [];
  const text = whole.slice(firstLine.length);
  const given = named ?? options.delimiter;
  // A spreadsheet picks the delimiter by the user's region. The one that splits most rows wins, and ZF1's wins a tie.
  const { rows, faultAt } = (given ? [given] : [';', '\t', ',', '|'])
    .map((delimiter) => parse(text, delimiter, options.enclosure))
    .reduce((best, table) => (splitRows(table) > splitRows(best) ? table : best));
  if (faultAt !== undefined) {
    const problem = 'has a quoted text that does not end with its cell. Close it, and write a quote in it twice.';
    throw invalidFile(file, problem, lineAt(text, faultAt));
  }
  if (rows.length > 0 && splitRows({ rows }) === 0)
    throw invalidFile(
      file,
      `has no "${given ?? ';'}" between ids and texts. Set resources.translate.options.delimiter.`,
    );

  // A spreadsheet saves the empty columns to the left of a table, and pads short rows.
  const margin = rows.reduce((least, row) => Math.min(least, row.findIndex(Boolean)), Infinity);
  const messages = new Map<string, string[]>();
  for (const row of rows) {
    const [id = '', ...cells] = row.slice(margin);
    // What follows an empty cell is a translator's note, not a plural form.
    const end = cells.findIndex((it) => it.trim() === '');
    if (id !== '' && !id.startsWith('#') && row.length > 1) messages.set(id, end < 0 ? cells : cells.slice(0, end));
  }
  return { messages };
}
