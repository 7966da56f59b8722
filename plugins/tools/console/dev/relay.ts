import { type IncomingMessage, request, type ServerResponse } from 'node:http';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Browsers } from './reload.js';

const decoders = new Map<string | undefined, () => Transform>([
  ['gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** A sandbox without scripts, as around a mail's preview, would report the reload script as an error. */
const forbidsScripts = (policy: string): boolean => /(^|[;,])\s*sandbox(?![^;,]*allow-scripts)/i.test(policy);

function isPage({ statusCode = 0, headers }: IncomingMessage): boolean {
  return (
    /^text\/html\b/i.test(headers['content-type'] ?? '') &&
    !forbidsScripts(String(headers['content-security-policy'])) &&
    ![204, 206, 304].includes(statusCode) &&
    !/^attachment/i.test(headers['content-disposition'] ?? '') &&
    (headers['content-encoding'] === undefined || decoders.has(headers['content-encoding']))
  );
}

/** Proxies a request to the application. The reload script goes at the end of a page, so that the page still streams. */
export async function relay(
  req: IncomingMessage,
  res: ServerResponse,
  port: number,
  browsers: Browsers,
): Promise<void> {
  const tag = browsers.tag(req.method);
  const answer = await new Promise<IncomingMessage>((resolve, reject) => {
    const { method, url: path } = req;
    // With `Connection: close`, the application would hang up on a rejected body before its response is read.
    const headers = { ...req.headers, connection: 'keep-alive' };
    const sent = request({ host: '127.0.0.1', port, method, path, headers, agent: false }, resolve).on('error', reject);
    res.once('close', () => {
      sent.destroy();
      // The rest of a body that the application refused.
      req.unpipe(sent).resume();
    });
    req.pipe(sent);
  });

  const headers: NodeJS.Dict<string[]> = { ...answer.headersDistinct };
  for (const name of ['connection', 'keep-alive', 'transfer-encoding']) delete headers[name];
  if (!isPage(answer)) {
    res.writeHead(answer.statusCode ?? 500, answer.statusMessage, headers).flushHeaders();
    return pipeline(answer, res);
  }

  // A page from the cache would have an old version, and reload for ever.
  headers['cache-control'] = ['no-store'];
  for (const name of ['content-length', 'content-encoding', 'etag', 'last-modified']) delete headers[name];
  for (const name of ['content-security-policy', 'content-security-policy-report-only']) {
    headers[name] &&= headers[name].map((policy) => browsers.admitTo(policy, req.headers.host));
  }
  res.writeHead(answer.statusCode ?? 500, answer.statusMessage, headers);
  const decoder = req.method === 'HEAD' ? undefined : decoders.get(answer.headers['content-encoding']);
  await pipeline([answer, ...(decoder ? [decoder()] : []), res], { end: false });
  res.end(tag);
}
