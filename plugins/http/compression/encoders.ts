import type { Transform } from 'node:stream';
import { promisify } from 'node:util';
import * as zlib from 'node:zlib';

const { BROTLI_OPERATION_FLUSH, BROTLI_PARAM_LGWIN, BROTLI_PARAM_QUALITY, Z_SYNC_FLUSH } = zlib.constants;

/** One content encoding, in the three ways that a body is compressed. */
export interface Encoder {
  sync(body: Uint8Array): Buffer;
  async(body: Uint8Array): Promise<Buffer>;
  /** A stream that holds nothing back: each write can be decoded as soon as it arrives. */
  stream(): Transform;
}

// Brotli's default quality, 11, is meant for build time. The 1 MB window bounds the memory of each open stream.
const params = { [BROTLI_PARAM_QUALITY]: 4, [BROTLI_PARAM_LGWIN]: 20 };
const brotli = promisify(zlib.brotliCompress);

/** In order of preference. */
export const encodings = ['br', 'gzip'] as const;
export type Encoding = (typeof encodings)[number];

export const encoders: Readonly<Record<Encoding, Encoder>> = {
  br: {
    sync: (body) => zlib.brotliCompressSync(body, { params }),
    async: (body) => brotli(body, { params }),
    stream: () => zlib.createBrotliCompress({ params, flush: BROTLI_OPERATION_FLUSH }),
  },
  gzip: {
    sync: zlib.gzipSync,
    async: promisify(zlib.gzip),
    stream: () => zlib.createGzip({ flush: Z_SYNC_FLUSH }),
  },
};
