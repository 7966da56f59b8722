import { basename, dirname } from 'node:path';
import type { SendOptions } from '@fastify/send';
import type { Exchange } from '../kernel/index.js';

/** Makes a file the answer, with its ranges and conditions. Gives the status, or nothing if there is no such file. */
export async function sendFile(
  { ctx, response }: Exchange,
  file: string,
  options: SendOptions,
): Promise<number | undefined> {
  const { send } = (await import('@fastify/send')).default;
  const sent = await send(ctx.req, encodeURIComponent(basename(file)), { root: dirname(file), ...options });
  if (sent.statusCode === 404) return undefined;
  if (sent.type === 'error' && sent.statusCode === 500) throw sent.metadata.error;
  response.status = sent.statusCode;
  for (const [name, value] of Object.entries(sent.headers)) response.setHeader(name, String(value));
  response.body = sent.stream;
  return sent.statusCode;
}
