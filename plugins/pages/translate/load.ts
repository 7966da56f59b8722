import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { isFile, isFolder } from '../../../views/index.js';
import type { Finding } from '../../tools/console/index.js';
import type { Translations } from '../locale/index.js';
import { type Catalogue, invalidFile, type ReadOptions } from './catalogue.js';
import { readCsv } from './csv.js';
import { localeInFileName, localeInFolderName } from './file-locales.js';
import { readMo, readPo } from './gettext.js';
import { readIni } from './ini.js';
import { type Settings, settings as schema } from './options.js';
import { pluralRuleOf } from './plural-rules.js';

type Reader = (bytes: Buffer, file: string, options: ReadOptions) => Catalogue | Promise<Catalogue>;

/** The readers of each adapter, by the extension of the file. */
const readers: Record<string, Record<string, Reader>> = {
  gettext: { '.po': readPo, '.mo': readMo },
  csv: { '.csv': readCsv, '.tsv': readCsv },
  ini: { '.ini': readIni },
};
const maxBytes = 20_000_000;
/** This also ends a loop of symbolic links. */
const maxDepth = 6;

/** What was read, and what could not be. */
export interface Loaded {
  readonly files: Translations[];
  readonly findings: Finding[];
  readonly defaultLocale?: string;
}

const finding = (level: Finding['level'], message: string): Finding => ({ level, kind: 'translation', message });

function readerOf(file: string, { adapter }: Settings): Reader | undefined {
  const allowed = Object.entries(readers).filter(([name]) => adapter === undefined || name === adapter);
  return allowed.map(([, byExtension]) => byExtension[extname(file).toLowerCase()]).find(Boolean);
}

function* filesIn(folder: string, settings: Settings, depth = 0): Generator<string> {
  const names = readdirSync(folder).sort();
  // Excel keeps a lock file, whose name starts with ~$, beside a file that is open.
  const ignored = ['.', '~$', ...settings.ignore.filter(Boolean)];
  for (const name of names.filter((it) => !ignored.some((start) => it.startsWith(start)))) {
    const path = join(folder, name);
    const hasSource = name.endsWith('.mo') && names.includes(name.replace(/mo$/, 'po'));
    if (isFolder(path) && depth < maxDepth) yield* filesIn(path, settings, depth + 1);
    else if (isFile(path) && !hasSource && readerOf(path, settings)) yield path;
  }
}

function localeOf(file: string, { data, scan, locale }: Settings): string | undefined {
  const isOnlyFile = file === data;
  if (isOnlyFile && locale) return locale;
  // Folders above the one that holds the translations say nothing about them.
  const top = isOnlyFile ? dirname(data) : data;
  const inFolder = scan === 'filename' ? undefined : localeInFolderName(join(basename(top), relative(top, file)));
  const inName = scan === 'directory' ? undefined : localeInFileName(file);
  return inFolder ?? inName ?? locale;
}

async function readFile(file: string, settings: Settings): Promise<Translations> {
  const locale = localeOf(file, settings);
  if (!locale) throw invalidFile(file, 'has no locale in its path. Rename it, or set resources.translate.locale.');
  // A file that the config names can have any extension, such as .txt.
  const read = readerOf(file, settings) ?? Object.values(readers[settings.adapter ?? ''] ?? {})[0];
  if (!read) throw invalidFile(file, 'is of an unknown kind. Set resources.translate.adapter.');
  if (statSync(file).size > maxBytes) throw invalidFile(file, 'is larger than 20 MB. Split it.');
  const { messages, pluralIndex } = await read(readFileSync(file), file, settings);
  return { locale, messages, pluralIndex: pluralIndex ?? pluralRuleOf(locale) };
}

/** Reads the files that `resources.translate` names. What cannot be read is reported, and the rest is used. */
export async function loadTranslations(given: Record<string, unknown>): Promise<Loaded> {
  const unused = (reason: string): Loaded => ({
    files: [],
    findings: [finding('note', `resources.translate was ignored. ${reason}.`)],
  });
  const parsed = schema.safeParse({ ...given, ...Object(given.options), data: given.content ?? given.data });
  if (!parsed.success)
    return unused(parsed.error.issues.map(({ path, message }) => `For "${path.join('.')}", ${message}`).join('. '));

  const settings = { ...parsed.data, data: resolve(parsed.data.data) };
  const loaded: Loaded = { files: [], findings: [], defaultLocale: settings.locale };
  const report = (path: string, error: unknown): void => {
    const detail = error instanceof ForecourtError ? error.detail : `${path}: ${String(error)}.`;
    loaded.findings.push(finding('problem', `${detail} Its messages were left out.`));
  };
  try {
    const paths = isFolder(settings.data) ? [...filesIn(settings.data, settings)] : [settings.data].filter(isFile);
    if (paths.length === 0) return unused(`There is no ${settings.adapter ?? 'translation'} file at ${settings.data}`);
    for (const path of paths) {
      await readFile(path, settings).then(
        (file) => loaded.files.push(file),
        (error: unknown) => report(path, error),
      );
    }
  } catch (error) {
    report(settings.data, error);
  }
  return loaded;
}
