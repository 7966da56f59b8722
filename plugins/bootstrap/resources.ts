import * as z from 'zod';
import { ForecourtError, type Plugin } from '../../kernel/index.js';
import { count, flag } from '../option-types.js';

export interface Config {
  /** Each plugin's options, under its name. There, `enabled: false` removes it and `stackIndex` moves it. */
  resources?: Readonly<Record<string, object | undefined>>;
}

const resource = z.looseObject({ enabled: flag.default(true), stackIndex: count.optional() });

function isPlain(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' &&
    value !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(value) as null)
  );
}

/** Plain objects are merged deeply. Anything else replaces what was there. */
export function merge(base: unknown, over: unknown): unknown {
  if (!isPlain(base) || !isPlain(over)) return over === undefined ? base : over;
  const keys = new Set([...Object.keys(base), ...Object.keys(over)]);
  const own = (from: Record<string, unknown>, key: string): unknown =>
    Object.hasOwn(from, key) ? from[key] : undefined;
  return Object.fromEntries([...keys].map((key) => [key, merge(own(base, key), own(over, key))]));
}

/** The plugins that the config leaves enabled, with its options merged over their own. */
export function applyResources(plugins: readonly Plugin[], { resources = {} }: Config): Plugin[] {
  return plugins.flatMap((plugin) => {
    const given = Object.hasOwn(resources, plugin.name) ? resources[plugin.name] : undefined;
    if (given === undefined) return [plugin];
    const { data, error } = resource.safeParse(given);
    if (error) {
      const faults = error.issues.map(
        ({ path, message }) => `${['resources', plugin.name, ...path].join('.')}: ${message}`,
      );
      throw new ForecourtError('CONFIG_INVALID', `Correct ${faults.join('; ')}`);
    }
    const { enabled, stackIndex = plugin.stackIndex, ...options } = data;
    return enabled ? [{ ...plugin, stackIndex, given: merge(plugin.given, options) }] : [];
  });
}
