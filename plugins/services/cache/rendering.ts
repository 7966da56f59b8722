// What cached fragments and cached pages share.
import type { Exchange } from '../../../kernel/index.js';
import { notePersonalUse, withTimeout } from '../../kit/index.js';
import type { EntrySettings } from './arguments.js';
import { type Entries, type Entry, type Lease, type Validity, validityOf } from './entries.js';

/** How long to wait for another request's rendering, in milliseconds. */
const maxWait = 2000;

/** What the cache keeps about one request. */
export interface RenderingState {
  /** The fragments so far. Whatever holds one is valid no longer than the fragment. */
  readonly parts: Validity[];
  /** Koa's cookie jars that are watched. An embedded action may have its own. */
  readonly jars: object[];
}

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal */
    readonly 'forecourt:cacheState': RenderingState;
  }
}

/** A rendering that is under way. It must be ended, with or without something to store. */
export interface Miss {
  end(this: void, result?: { bytes: Uint8Array; parts: readonly Validity[]; key?: string }): Promise<Validity>;
}

/**
 * Returns a key's entry, or a miss for the caller to render. If another request is rendering it, this waits and looks
 * again. The result is never passed on directly, as it may turn out to be for that visitor alone.
 */
export async function findOrBegin(entries: Entries, key: string, settings: EntrySettings): Promise<Entry | Miss> {
  const found = await entries.read(key);
  if (found) return found;
  const lease = await entries.lease(key, settings);
  const running = lease.markers && entries.running(lease);
  if (!running) return begin(entries, lease);
  await withTimeout(running, maxWait).catch(() => {});
  return (await entries.read(key)) ?? begin(entries, await entries.lease(key, settings));
}

async function begin(entries: Entries, lease: Lease): Promise<Entry | Miss> {
  let done = (): void => {};
  void entries.track(lease, new Promise<void>((resolve) => (done = resolve)));
  const end: Miss['end'] = async (result) => {
    await (result ? entries.write(lease, result.bytes, result.parts, result.key) : entries.release(lease));
    done();
    return validityOf(lease, result?.parts ?? []);
  };
  // Another rendering may have ended between the miss and the lease.
  const found = await entries.read(lease.key);
  if (found) await end();
  return found ?? { end };
}

/** Notes the name of each cookie that the request reads from now on. */
export function watchCookies(exchange: Exchange): void {
  const { jars } = exchange['forecourt:cacheState'];
  const { cookies } = exchange.ctx;
  if (jars.includes(cookies)) return;
  jars.push(cookies);
  const [get, set] = [cookies.get.bind(cookies), cookies.set.bind(cookies)];
  cookies.get = (name, options) => {
    const use = exchange['forecourt:personalUse'];
    exchange['forecourt:personalUse'] = { ...use, cookies: new Set(use?.cookies).add(name) };
    return get(name, options);
  };
  // An embedded action's cookie may go to a response that is never sent.
  cookies.set = (...args) => {
    notePersonalUse(exchange, 'set a cookie');
    return set(...args);
  };
}

/** Returns the request's locale, or `undefined` if the site has none. */
export function localeOf(exchange: Exchange): string | undefined {
  const hasLocales = 'locale' in exchange && exchange.services.container.hasRegistration('translator');
  return hasLocales ? exchange.locale.name : undefined;
}
