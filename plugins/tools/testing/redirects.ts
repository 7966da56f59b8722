import { ForecourtError } from '../../../kernel/index.js';
import type { TestResult } from './result.js';
import type { Message } from './message.js';

const maxRedirects = 20;

/** The request that a browser would send next, by the Fetch standard, unless that is for another host. */
export function follow(message: Message, result: TestResult): Message | undefined {
  const { status, headers, redirects } = result;
  if (![301, 302, 303, 307, 308].includes(status) || headers.location === undefined) return undefined;
  const url = URL.parse(headers.location, message.url.href);
  if (url?.host !== message.url.host || !/^https?:$/.test(url.protocol)) return undefined;
  if (redirects.length === maxRedirects) {
    const trail = [...redirects.slice(-4), result].map((it) => it.url).join(' → ');
    const text = `There were more than ${maxRedirects} redirects, ending in ${trail}. Break the loop, or pass followRedirects: false.`;
    throw new ForecourtError('TEST_REDIRECT_LOOP', text);
  }
  const becomesGet = status === 303 ? message.method !== 'HEAD' : status < 303 && message.method === 'POST';
  if (!becomesGet) return { ...message, url };
  const kept = Object.entries(message.headers).filter(([name]) => !/^(content-|transfer-encoding$)/.test(name));
  return { url, method: 'GET', headers: Object.fromEntries(kept), ip: message.ip };
}
