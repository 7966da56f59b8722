import { Readable } from 'node:stream';
import { ForecourtError, type Response } from '../../../kernel/index.js';
import { isPlainObject } from '../../../helpers/index.js';
import type { Controller } from './controller.js';
import type { Target } from './target.js';

type WebResponse = globalThis.Response;

// Not instanceof: Node loads its fetch on the first use of `Response`, and libraries bring their own class.
function isWebResponse(value: unknown): value is WebResponse {
  return typeof value === 'object' && value !== null && Reflect.get(value, Symbol.toStringTag) === 'Response';
}

function sendWebResponse(response: Response, { status, headers, body, bodyUsed, url }: WebResponse): void {
  if (bodyUsed) {
    const message =
      'The body of the returned Response has been read already. Read a clone() of it, or return a new one.';
    throw new ForecourtError('ACTION_RESULT', message);
  }
  const skipped = ['connection', 'keep-alive', 'transfer-encoding'];
  // `fetch` decompresses a body, and leaves the headers that described the compressed one.
  if (url && headers.has('content-encoding')) skipped.push('content-encoding', 'content-length');
  response.status = status;
  for (const [name, value] of headers) {
    if (name === 'set-cookie' || name === 'vary') response.appendHeader(name, value);
    else if (!skipped.includes(name)) response.setHeader(name, value);
  }
  response.body = body instanceof ReadableStream ? Readable.fromWeb(body) : (body ?? '');
}

/** Says what an action returned and what to write instead, unless the value can hold view variables. */
function describeMistake(result: unknown, { wantsPage }: Response): string | undefined {
  if (typeof result === 'string') {
    return 'a string. To send it as it is, write this.response.body = text. To print it in the view script, return { text }.';
  }
  if (typeof result !== 'object' || result === null) return undefined;
  if (Array.isArray(result)) {
    return 'an array. To send it as JSON, write this.json(items). To list it in the view script, return { items }.';
  }
  const kind = (result.constructor as { name?: string } | undefined)?.name || 'iterator';
  const download = `a ${kind}. To send it, write this.helpers.download.content(…), or return new Response(…).`;
  if (result instanceof Uint8Array) return download;
  if (Symbol.iterator in result) return `a ${kind}. Return an object of view variables, as in return { items }.`;
  // `return (this.response.body = stream)` has sent its stream.
  if (!wantsPage || isPlainObject(result)) return undefined;
  if (result instanceof Readable || result instanceof ReadableStream || result instanceof Blob) return download;
  return Symbol.asyncIterator in result && 'next' in result
    ? 'an async iterator. To send its items as events, write this.helpers.eventStream(…).'
    : undefined;
}

/** Sends a web `Response` that an action returned, or makes its object the view's variables. */
export function applyActionResult(controller: Controller, { method = 'actionMissing' }: Target, result: unknown): void {
  if (isWebResponse(result)) return sendWebResponse(controller.response, result);
  const mistake = describeMistake(result, controller.response);
  if (mistake)
    throw new ForecourtError('ACTION_RESULT', `${controller.constructor.name}.${method} returned ${mistake}`);
  if (typeof result === 'object' && result) controller.view.assign(result);
}

/** A web `Response` from `init` or `preDispatch` may be an access check's refusal, so it also ends the request. */
export function applyHookResult({ response }: Controller, result: unknown): void {
  if (!isWebResponse(result) || response.ended) return;
  sendWebResponse(response, result);
  response.end();
}
