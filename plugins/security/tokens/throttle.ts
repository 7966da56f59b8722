import { createHash } from 'node:crypto';
import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { clientKey } from '../../kit/index.js';

export interface ThrottleSettings {
  readonly maxPerRecipient: number;
  readonly maxPerClient: number;
  readonly window: number;
}

/** Counts a request for a link by its recipient and by its client, and throws a 429 past either limit. */
export async function throttle(exchange: Exchange, recipient: string, settings: ThrottleSettings): Promise<void> {
  const { maxPerRecipient, maxPerClient, window } = settings;
  // ann+1@ and ann+2@ usually share one mailbox.
  const mailbox = recipient
    .trim()
    .toLowerCase()
    .replace(/^([^+@]*)\+[^@]*/, '$1');
  const shortage = await exchange.services.rateCounters.take([
    { key: `link to ${createHash('sha256').update(mailbox).digest('base64')}`, limit: maxPerRecipient, window },
    { key: `link from ${clientKey(exchange.ctx.ip)}`, limit: maxPerClient, window },
  ]);
  if (!shortage) return;
  exchange.response.setHeader('Retry-After', String(shortage.retryAfter));
  const message = `Too many links were requested. Try again in ${Math.ceil(shortage.retryAfter / 60)} min.`;
  throw new ForecourtError('TOKEN_THROTTLED', message, { status: 429, badInput: true });
}
