import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { readText } from '../../../views/index.js';

/** Translated texts by message id. The ids of nested objects are joined with dots. */
export interface Messages {
  readonly [id: string]: string | Messages;
}

function invalid(source: string, problem: string, cause?: unknown): ForecourtError {
  return new ForecourtError('MESSAGES_INVALID', `${source} ${problem}`, { cause });
}

export function flattenMessages(messages: unknown, source: string, parent?: string): [id: string, text: string][] {
  if (typeof messages === 'string' && parent !== undefined) return [[parent, messages]];
  if (typeof messages !== 'object' || !messages || Array.isArray(messages)) {
    throw invalid(source, `has ${JSON.stringify(messages)} for ${parent ?? 'its messages'}. Give texts by id.`);
  }
  return Object.entries(messages).flatMap(([id, item]) =>
    flattenMessages(item, source, parent === undefined ? id : `${parent}.${id}`),
  );
}

/** Reads the messages of each `<locale>.json` file in a folder. */
export function readMessageFiles(folder: string): [locale: string, messages: [string, string][]][] {
  const files = readdirSync(folder).filter((name) => /^[^.].*\.json$/.test(name));
  return files.sort().map((name) => {
    const file = join(folder, name);
    return [name.slice(0, -'.json'.length), flattenMessages(parse(readText(file), file), file)];
  });
}

function parse(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const { message } = cause as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? '' : ` on line ${text.slice(0, Number(position)).split('\n').length}`;
    throw invalid(file, `is not JSON. Correct this${line}: ${message}`, cause);
  }
}
