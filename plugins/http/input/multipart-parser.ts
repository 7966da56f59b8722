import type { Readable } from 'node:stream';
import { Dicer } from '@fastify/busboy';
import { parseHeader } from './content-header.js';
import { malformed, unsupported } from './errors.js';

/** The parsed headers of one part. In the names, each character stands for one byte. */
export interface PartHeaders {
  name: string;
  /** Undefined for a text field. */
  fileName: string | undefined;
  fileNameCharset: string | undefined;
  type: string;
  charset: string | undefined;
}

type Headers = Record<string, string[] | undefined>;

// Well below the size at which Dicer silently truncates headers.
const maxHeaderBytes = 8192;

const malformedMultipart = (fault: string): Error =>
  malformed(`The multipart body ${fault}. Check its boundaries, and that its lines end in CRLF.`);
const unescape = (text: string, escapes: RegExp): string =>
  text.replace(escapes, (escape) => String.fromCharCode(Number.parseInt(escape.slice(1), 16)));
const browserEscapes = /%(?:22|0D|0A)/g;

function parsePartHeaders(headers: Headers): PartHeaders {
  if (Object.entries(headers).join().length > maxHeaderBytes) {
    throw malformedMultipart(`has a part with more than ${maxHeaderBytes} bytes of headers`);
  }
  const encoding = headers['content-transfer-encoding']?.[0]?.trim() ?? 'binary';
  if (!/^(binary|[78]bit)$/i.test(encoding)) throw unsupported(`Content-Transfer-Encoding ${JSON.stringify(encoding)}`);

  const { parameters } = parseHeader(headers['content-disposition']?.[0]);
  const name = parameters.get('name');
  if (name === undefined) throw malformedMultipart('has a part with no name');
  const type = parseHeader(headers['content-type']?.[0]);
  const [, fileNameCharset, extended] = /^([^']*)'[^']*'(.*)/s.exec(parameters.get('filename*') ?? '') ?? [];
  // Node's FormData leaves out a file name that is empty.
  const plain = parameters.get('filename') ?? (type.value === 'application/octet-stream' ? '' : undefined);
  return {
    name: unescape(name, browserEscapes),
    fileName: extended === undefined ? plain && unescape(plain, browserEscapes) : unescape(extended, /%[\da-f]{2}/gi),
    fileNameCharset,
    type: type.value,
    charset: type.parameters.get('charset'),
  };
}

/**
 * Yields each part's headers and then its bytes, reading only on demand. It uses Dicer, Busboy's splitter, because
 * Busboy itself skips parts that it cannot read and knows few charsets.
 */
export async function* parseParts(chunks: AsyncIterable<Buffer>, boundary = ''): AsyncGenerator<PartHeaders | Buffer> {
  if (boundary === '' || boundary.length > 200)
    throw malformedMultipart('has no usable boundary in its Content-Type header');
  // The parts are emptied after every chunk, so the splitter need never wait for them.
  const dicer = new Dicer({ boundary, partHwm: 2 ** 30 } as Dicer.Config);
  const finished = new Promise((resolve) => dicer.on('finish', () => resolve(true)).on('error', () => resolve(false)));
  const open: { stream: Readable; headers?: Headers; begun?: boolean }[] = [];
  dicer.on('part', (stream) => {
    const part: (typeof open)[number] = { stream };
    // A part only fails when the splitter does.
    stream.on('header', (headers) => (part.headers = headers as Headers)).on('error', () => {});
    open.push(part);
  });
  // Text before the first boundary is ignored, unless it is a field whose boundary is misspelt or indented.
  let strayField = false;
  dicer.on('preamble', (stream) => {
    stream.on('data', (bytes) => (strayField ||= /content-disposition:/i.test(String(bytes)))).on('error', () => {});
  });

  let first = true;
  for await (const chunk of chunks) {
    dicer.write(first && chunk.toString('hex', 0, 3) === 'efbbbf' ? chunk.subarray(3) : chunk);
    first = false;
    for (const part of open) {
      if (!part.headers && part !== open.at(-1)) throw malformedMultipart('has a part whose headers do not end');
      if (!part.headers) break;
      if (!part.begun) yield parsePartHeaders(part.headers);
      part.begun = true;
      while (part.stream.readableLength > 0) yield part.stream.read() as Buffer;
      // The splitter only finishes once every part has been read to its end.
      part.stream.read();
    }
    open.splice(0, open.length - 1);
  }
  dicer.end();
  if (open.some(({ headers }) => !headers) || !(await finished))
    throw malformedMultipart('ends before its closing boundary');
  if (strayField) throw malformedMultipart('has a field before its first boundary');
}
