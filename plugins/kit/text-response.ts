import { STATUS_CODES } from 'node:http';
import type { Exchange } from '../../kernel/index.js';

/**
 * Replaces the response, errors included, with a status and a short text. It needs no template, session or database.
 */
export function respondWithText(
  exchange: Exchange,
  status: number,
  { type = 'text/plain; charset=utf-8', body = STATUS_CODES[status] ?? '' } = {},
): void {
  const { response } = exchange;
  response.reset(status);
  response.setHeader('Content-Type', type);
  response.body = body;
  response.markHandled();
  exchange.escaped = undefined;
}
