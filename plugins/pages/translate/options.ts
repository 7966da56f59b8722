import * as z from 'zod';
import { option } from '../../kit/index.js';

/** Options of the `translate` plugin, which are those of ZF1's `resources.translate`. */
export interface TranslateOptions {
  /** The kind of files to read: `gettext`, `csv` or `ini`. All three by default. */
  adapter?: string;
  /** A file, or a folder of files. */
  data?: string | URL;
  /** Another name for `data`. */
  content?: string | URL;
  /** The default locale, and the locale of a file whose path names none. */
  locale?: string;
  /** Where a file's locale is named: `filename` or `directory`. Both are tried by default. */
  scan?: string;
  /** Options of the readers. */
  options?: {
    /** What separates a CSV file's cells. By default, it is found in each file. */
    delimiter?: string;
    /** What quotes a CSV file's cells. `"` by default. */
    enclosure?: string;
    /** The charset of files that are not Unicode and name none. `windows-1252` by default. */
    charset?: string;
    /** Skips the files and folders whose names start with one of these. */
    ignore?: string | readonly string[];
  };
}

const anything = z.unknown().optional();

/** Accepts any config, as one that only PHP can use must not stop the boot. `settings` checks it later. */
export const options = z.looseObject({
  adapter: anything,
  data: anything,
  content: anything,
  locale: anything,
  scan: anything,
  options: z
    .looseObject({ delimiter: anything, enclosure: anything, charset: anything, ignore: anything })
    .optional()
    .catch(undefined),
});

/** ZF1's configs name a choice by its word, by a constant or by a class, and each of those ends in the word. */
const lastWord = z.string().transform((text) => text.toLowerCase().replace(/.*_/, ''));
const character = z.preprocess((it) => (it === '\\t' ? '\t' : it), z.string().length(1, 'expected one character'));
const blankAsNone = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> =>
  z.preprocess((it) => it || undefined, schema.optional());

export const settings = z.object({
  adapter: blankAsNone(lastWord.pipe(z.enum(['gettext', 'csv', 'ini'], 'only gettext, csv and ini files can be read'))),
  data: option.path,
  locale: blankAsNone(
    z
      .string()
      .regex(/^[a-z]{2,3}([-_][a-z\d]{2,8})*$/i)
      .optional()
      .catch(undefined),
  ),
  scan: blankAsNone(lastWord.pipe(z.enum(['filename', 'directory'], 'expected filename or directory'))),
  delimiter: blankAsNone(character),
  enclosure: character.default('"'),
  charset: option.text.default('windows-1252'),
  ignore: z.preprocess((it) => (typeof it === 'object' && it ? Object.values(it) : it), option.list).default([]),
});

export type Settings = z.output<typeof settings>;
