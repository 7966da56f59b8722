import { existsSync, readFileSync, statSync } from 'node:fs';
import { delimiter, sep } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { importFile } from '../../kit/index.js';
import { decodeConfig } from './decode.js';
import type { Document, ReadOptions, Reporter, Source } from './document.js';
import { readIni } from './ini.js';
import { readJson } from './json.js';
import { asDocument } from './structured.js';
import { keyCounter, limits, syntaxError, toNode, tooLarge } from './tree.js';

const errorLevels =
  'ERROR WARNING PARSE NOTICE CORE_ERROR CORE_WARNING COMPILE_ERROR COMPILE_WARNING USER_ERROR USER_WARNING USER_NOTICE STRICT RECOVERABLE_ERROR DEPRECATED USER_DEPRECATED';
const phpConstants = {
  ...Object.fromEntries(errorLevels.split(' ').map((name, bit) => [`E_${name}`, 1 << bit])),
  E_ALL: 32767,
  PATH_SEPARATOR: delimiter,
  DIRECTORY_SEPARATOR: sep,
  PHP_EOL: '\n',
};

export const extensions = ['ini', 'xml', 'yaml', 'yml', 'json', 'ts', 'mts', 'js', 'mjs'];

/** Returns a file's format, from its extension. A final `.dist` is ignored, so `application.ini.dist` is INI. */
export function formatOf(file: string): string {
  const extension = /\.(\w+)(?:\.dist)?$/.exec(file)?.[1]?.toLowerCase() ?? '';
  if (extensions.includes(extension)) return extension;
  throw new ForecourtError(
    'CONFIG_INVALID',
    `${file} is in no known format. Give it one of the endings .${extensions.join(', .')}.`,
  );
}

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (cause) {
    throw new ForecourtError('FILE_FAILED', `${file} could not be read. Correct this: ${(cause as Error).message}`, {
      cause,
    });
  }
}

async function readModule(file: string): Promise<Document> {
  const { default: settings } = await importFile(file);
  if (settings === undefined) throw syntaxError(file, 'it has no default export. Write "export default { … }"');
  const root = toNode(settings, () => file);
  return asDocument(file, root);
}

function readSource(
  file: string,
  { constants, env = process.env, nestSeparator = '.' }: ReadOptions,
  reporter?: Reporter,
): Source {
  const text = decodeConfig(readBytes(file), file, reporter);
  const known = new Map(Object.entries({ ...phpConstants, ...constants }));
  return {
    file,
    // In INI, a quoted value keeps its line ends.
    text: formatOf(file) === 'ini' ? text : text.replace(/\r\n?/g, '\n'),
    nestSeparator,
    constant(name) {
      const value = known.get(name);
      return typeof value === 'boolean' ? (value ? '1' : '') : value?.toString();
    },
    variable: (name) => (Object.hasOwn(env, name) && env[name]) || '',
    count: keyCounter(file),
    reporter,
  };
}

/** Parses a config file of any format. The XML and YAML libraries are loaded only when needed. */
export async function readDocument(file: string, options: ReadOptions, reporter?: Reporter): Promise<Document> {
  const format = formatOf(file);
  const stats = existsSync(file) ? statSync(file) : undefined;
  if (!stats?.isFile())
    throw new ForecourtError('CONFIG_INVALID', `There is no file ${file}. Create it, or correct the path.`);
  if (stats.size > limits.bytes) throw tooLarge(file, `it is larger than ${limits.bytes} bytes`);
  if (/[jt]s$/.test(format)) return readModule(file);

  const source = readSource(file, options, reporter);
  if (format === 'ini') return readIni(source);
  if (format === 'xml') return (await import('./xml.js')).readXml(source);
  return format === 'json' ? readJson(source) : (await import('./yaml.js')).readYaml(source);
}
