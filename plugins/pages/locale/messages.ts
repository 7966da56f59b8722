import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ForecourtError } from '../../../kernel/index.js';
import { readText } from '../../../views/index.js';

/** Texts by id. A nested object's ids are joined with dots. */
export interface Messages {
  readonly [id: string]: string | Messages;
}

function invalid(source: string, fault: string, cause?: unknown): ForecourtError {
  return new ForecourtError('MESSAGES_INVALID', `${source} ${fault}`, { cause });
}

export function flatten(messages: unknown, source: string, parent?: string): [id: string, text: string][] {
  if (typeof messages === 'string' && parent !== undefined) return [[parent, messages]];
  if (typeof messages !== 'object' || !messages || Array.isArray(messages)) {
    throw invalid(source, `has ${JSON.stringify(messages)} for ${parent ?? 'its messages'}. Give texts by id.`);
  }
  return Object.entries(messages).flatMap(([id, item]) =>
    flatten(item, source, parent === undefined ? id : `${parent}.${id}`),
  );
}

/** The messages in each `<locale>.json` of a folder. */
export function readMessageFiles(folder: string): [locale: string, messages: [string, string][]][] {
  const files = readdirSync(folder).filter((name) => /^[^.].*\.json$/.test(name));
  return files.sort().map((name) => {
    const file = join(folder, name);
    return [name.slice(0, -'.json'.length), flatten(parse(readText(file), file), file)];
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
