import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { fromBytes, toBuffer } from '../bytes.js';
import { bytes, type Functions, text, wideInt } from '../parameters.js';

const percent = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
const decode = (source: string): string =>
  fromBytes(source.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))));
const buffer = (value: unknown): Buffer => toBuffer(text(value));
const unsigned = (bits: number, value: unknown): bigint => BigInt.asUintN(bits, BigInt(wideInt(value)));

export const encodingFunctions: Functions = {
  urlencode: (value) => bytes(value).replace(/[^\w.-]/g, (it) => (it === ' ' ? '+' : percent(it))),
  rawurlencode: (value) => bytes(value).replace(/[^\w.~-]/g, percent),
  urldecode: (value) => decode(bytes(value).replaceAll('+', ' ')),
  rawurldecode: (value) => decode(bytes(value)),
  base64_encode: (value) => buffer(value).toString('base64'),
  base64_decode: (value) =>
    fromBytes(Buffer.from(text(value).replace(/[^A-Za-z\d+/]/g, ''), 'base64').toString('latin1')),
  bin2hex: (value) => buffer(value).toString('hex'),
  md5: (value) => createHash('md5').update(buffer(value)).digest('hex'),
  sha1: (value) => createHash('sha1').update(buffer(value)).digest('hex'),
  crc32: (value) => crc32(buffer(value)),
  ord: (value) => bytes(value).charCodeAt(0) || 0,
  chr: (value) => fromBytes(String.fromCharCode(Number(unsigned(8, value)))),
  dechex: (value) => unsigned(64, value).toString(16),
  long2ip: (value) => [24n, 16n, 8n, 0n].map((shift) => (unsigned(32, value) >> shift) & 255n).join('.'),
};
