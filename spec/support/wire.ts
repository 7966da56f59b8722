// Requests whose responses are not decompressed, as `fetch` would.
import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';

const decoders = { br: brotliDecompressSync, gzip: gunzipSync };

/** Resolves to the response once its headers have arrived. */
export async function open(url, headers = {}, method = 'GET') {
  const [response] = await once(request(url, { method, headers }).end(), 'response');
  return response;
}

/** Resolves to the whole response. `bytes` is the body as it was sent, and `text` is decompressed. */
export async function ask(url, headers = {}, method = 'GET') {
  const response = await open(url, headers, method);
  const bytes = await buffer(response);
  const encoding = response.headers['content-encoding'];
  const text = String(encoding && bytes.length > 0 ? decoders[encoding](bytes) : bytes);
  return { status: response.statusCode, headers: response.headers, encoding, bytes, text };
}
