import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { ForecourtError } from '../../../../kernel/index.js';
import { encodeHighBytes } from './urls.js';

type Chunks = AsyncIterable<Buffer>;

const maxLineLength = 64 * 1024;
// Apache's vhost_combined format puts the host and port first.
const entry =
  /^(?:([a-z\d.-]+):\d+[ \t]+(?=\S+[ \t]+\S+[ \t]+\S+[ \t]+\[))?[^"]*\][ \t]+"((?:[^"\\]|\\.)*)"[ \t]+(?:\d{3}|-)(?!\S)/i;

/** Reads the first chunk without losing it, so that a pipe works as a file does. */
async function peek(chunks: Chunks): Promise<[first: Buffer, all: Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  const next = await iterator.next();
  const first = next.done ? Buffer.alloc(0) : next.value;
  async function* all(): Chunks {
    try {
      yield first;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [first, all()];
}

/** Yields the file's text with a character for each byte, as a URL's bytes need not be UTF-8. */
async function* textOf(file: string): AsyncGenerator<string> {
  const [magic, stored] = await peek(createReadStream(file));
  const isGzip = magic[0] === 0x1f && magic[1] === 0x8b;
  // An error of the pipeline also ends the iteration below.
  const [start, chunks] = await peek(isGzip ? pipeline(Readable.from(stored), createGunzip(), () => {}) : stored);
  const wide = { fffe: 'utf-16le', feff: 'utf-16be' }[start.toString('hex', 0, 2)];
  const decoder = wide && new TextDecoder(wide);
  for await (const chunk of chunks)
    yield (decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk).toString('latin1');
}

async function* linesOf(file: string): AsyncGenerator<string> {
  let rest = '';
  try {
    for await (const text of textOf(file)) {
      const lines = (rest + text).split(/\r\n|\n|\r(?!$)/).map((line) => line.slice(0, maxLineLength));
      rest = lines.pop() ?? '';
      yield* lines;
    }
  } catch (cause) {
    const message = `The log ${file} cannot be read: ${(cause as Error).message}. Give --log an access log, plain or gzipped.`;
    throw new ForecourtError('COMPARE_LOG', message, { cause });
  }
  yield rest;
}

/** Undoes the escapes of Apache and nginx. */
function unescapeTarget(target: string): string {
  const encoded = target.replace(/\\(?:x([\da-f]{2})|(["\\]))/gi, (_, hex?: string, character?: string) =>
    hex ? `%${hex.toUpperCase()}` : encodeURIComponent(character ?? ''),
  );
  return encodeHighBytes(encoded);
}

/** Yields the URL of each GET in an access log of the common or combined format. `note` hears of unreadable lines. */
export async function* urlsInLog(file: string, note: (message: string) => void): AsyncGenerator<string> {
  let [number, entries, unread, firstUnread] = [0, 0, 0, 0];
  try {
    for await (const line of linesOf(file)) {
      const text = line.replace(/^\xef\xbb\xbf/, '').trim();
      number++;
      if (text === '') continue;
      const [, host, request] = entry.exec(text) ?? [];
      if (request === undefined) {
        unread++;
        firstUnread ||= number;
        continue;
      }
      entries++;
      const target = /^GET +((?:\/|https?:).*?)(?:(?<! ) +HTTP\/[\d.]+)?$/.exec(request)?.[1];
      if (target) yield (host && target.startsWith('/') ? `http://${host}` : '') + unescapeTarget(target);
    }
  } finally {
    if (entries > 0 && unread > 0)
      note(`Lines of ${file} that are not log entries: ${unread}. The first is line ${firstUnread}.`);
  }
  if (entries > 0) return;
  const message = `${file} has no line in the common or combined log format. Give --log a file with lines such as: 192.0.2.1 - - [10/Oct/2026:13:55:36 +0000] "GET /news HTTP/1.1" 200 2326`;
  throw new ForecourtError('COMPARE_LOG', message);
}
