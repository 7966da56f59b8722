import type { Listeners } from './emitter.js';
import { KernelExchange } from './exchange.js';
import type { Entry } from './plugin.js';

/** The stack at one moment. A request keeps the one that it began with. */
export interface Wiring {
  readonly listeners: Listeners;
  /** Where an exchange keeps each property that plugins add. */
  readonly slots: ReadonlyMap<string, number>;
  readonly Exchange: typeof KernelExchange;
  readonly hasDispatcher: boolean;
}

/** Makes a class for each stack, so that a request pays nothing for the properties that it does not use. */
export function wire(entries: readonly Entry[], listeners: Listeners): Wiring {
  class Extended extends KernelExchange {}
  const slots = new Map<string, number>();
  for (const [name, make] of new Map(entries.flatMap(({ exchange }) => Object.entries(exchange)))) {
    Object.defineProperty(Extended.prototype, name, KernelExchange.lazily(name, slots.size, make));
    slots.set(name, slots.size);
  }
  const hasDispatcher = entries.some(({ hooks, booted }) => booted && hooks.dispatch);
  return { listeners, slots, Exchange: Extended, hasDispatcher };
}
