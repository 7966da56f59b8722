import type { Listeners } from './emitter.js';
import { KernelExchange, type Wiring } from './exchange.js';
import type { Exchange } from './index.js';
import type { Entry } from './plugin.js';

/** Makes a subclass of the exchange for one plugin stack, so that a request pays nothing for properties that it does not use. */
export function wire(entries: readonly Entry[], listeners: Listeners): Wiring {
  class WiredExchange extends KernelExchange {}
  const slots = new Map<string, number>();
  for (const [name, create] of new Map(entries.flatMap(({ exchange }) => Object.entries(exchange)))) {
    Object.defineProperty(WiredExchange.prototype, name, KernelExchange.lazyProperty(name, slots.size, create));
    slots.set(name, slots.size);
  }
  const wiring: Wiring = {
    listeners,
    slots,
    hasDispatcher: entries.some(({ hooks, booted }) => booted && hooks.dispatch),
    createExchange: (ctx, app) => new WiredExchange(ctx, app, wiring) as Exchange,
  };
  return wiring;
}
