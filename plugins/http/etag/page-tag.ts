import { createHash } from 'node:crypto';
import { isPlainObject } from '../../../helpers/index.js';
import type { Exchange } from '../../../kernel/index.js';

/** A longer body gets no tag, as hashing it would hold up other requests. */
const maxLength = 4 * 1024 * 1024;

export const policyHeaders = ['Content-Security-Policy', 'Content-Security-Policy-Report-Only'];

/** Returns what a body holds, or `undefined` for a stream or anything else that cannot be read here. */
function contentOf(body: unknown): string | Uint8Array | undefined {
  if (body === undefined || body === null) return '';
  if (typeof body === 'string' || body instanceof Uint8Array) return body;
  return Array.isArray(body) || isPlainObject(body) ? JSON.stringify(body) : undefined;
}

/** Returns a weak ETag for the response, or `undefined` if its body is a stream or too long. */
export function pageTag(exchange: Exchange, env: string): string | undefined {
  const { ctx, response } = exchange;
  // A 304 does not repeat these headers, so a change in one of them needs a new tag.
  const headers = ['Content-Type', ...policyHeaders].map((name) => String(response.getHeader(name) ?? ''));
  const nonce = exchange.peek('cspNonce');
  const hash = createHash('sha256');
  // Only one of the two bodies is sent, and the tag is right for either.
  for (const part of [env, ...headers, contentOf(response.body), contentOf(ctx.body)]) {
    if (part === undefined || part.length > maxLength) return undefined;
    // The nonce is new in every response. The cached page keeps its own, with the policy that allows it.
    hash.update(nonce && typeof part === 'string' ? part.replaceAll(nonce, '\0') : part).update('\n');
  }
  return `W/"${hash.digest('base64url').slice(0, 27)}"`;
}
