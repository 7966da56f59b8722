import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Registrations } from './container.js';
import { ForecourtError, suggest } from './errors.js';
import type { EventKind, Hooks } from './events.js';
import { isKernelMember } from './exchange.js';
import type { Events, Exchange, Services } from './index.js';

export type ExchangeFactories = { [Name in keyof Exchange]?: (exchange: Exchange) => Exchange[Name] };
type PerOptions<Value, Options> = Value | ((options: Options) => Value);

/** What `definePlugin` takes. */
export interface PluginDefinition<Input = unknown, Options = Input> {
  /** The plugin's unique name. Its options are read from `resources.<name>`. */
  name: string;
  /** Where it runs in the stack. Negative indexes run first, then plugins without one, then the rest. */
  stackIndex?: PerOptions<number | undefined, Options>;
  /** Plugins that must be registered. */
  requires?: readonly string[];
  /** Plugins that must run earlier, if they are registered. */
  after?: readonly string[];
  /** Request hooks run only while the request names one of these modules. */
  modules?: readonly string[];
  /** The annotations that its guard enforces, by name. */
  enforces?: readonly string[];
  /** Any Standard Schema. It checks and converts the options at boot. */
  options?: StandardSchemaV1<Input, Options>;
  /** The events that this plugin raises, so that others may listen to them. */
  events?: { [Name in keyof Events]?: EventKind };
  /** awilix registrations that the plugin adds to the container. */
  services?: PerOptions<Registrations, Options>;
  /** Properties that the plugin adds to the exchange, each created on first use. */
  exchange?: PerOptions<ExchangeFactories, Options>;
  /** Runs at boot before any singleton is built or any `hooks` is called, so it can register what those need. */
  setup?: (services: Services) => unknown;
  /** Returns the plugin's listeners by event. They serve overlapping requests, so they must keep no request state. */
  hooks?: (services: Services, options: Options) => Hooks;
}

/** A definition, with the options that it was given. */
export interface Plugin extends Omit<PluginDefinition<unknown, never>, 'options'> {
  /** The schema that checks the options. */
  options?: StandardSchemaV1;
  /** The options as they were passed, before the schema has checked them. */
  given?: unknown;
}

/** Overrides a plugin's name, stack index or modules when it is made. */
export type Placement = Partial<Pick<Plugin, 'name' | 'stackIndex' | 'modules'>>;
/** Makes a plugin from its options. */
export type PluginFactory<Input = unknown> = (options?: Input, placement?: Placement) => Plugin;

/**
 * Defines a plugin, and returns the function that makes it from its options.
 *
 * @example
 * const timing = definePlugin({ name: 'timing', hooks: ({ log }) => ({ send: () => log.info('sent') }) });
 * await createApp({ plugins: [timing(), timing({}, { name: 'lateTiming', stackIndex: 200 })] });
 */
export function definePlugin<Input = unknown, Options = Input>(
  definition: PluginDefinition<Input, Options>,
): PluginFactory<Input> {
  return (given, placement) => ({ ...definition, ...placement, given });
}

/** A plugin whose options have been checked and applied. */
export interface Entry {
  readonly plugin: Plugin;
  readonly stackIndex: number | undefined;
  readonly services: Registrations;
  readonly exchange: ExchangeFactories;
  readonly options?: unknown;
  /** It came through `app.on()`, and is not listed as a plugin. */
  readonly bare?: boolean;
  hooks: Hooks;
  booted: boolean;
}

const lists = ['requires', 'after', 'modules', 'enforces'] as const;
const fields = ['name', 'stackIndex', ...lists, 'options', 'events', 'services', 'exchange', 'setup', 'hooks'];

export function invalidPlugin(name: string, fault: string): ForecourtError {
  return new ForecourtError('PLUGIN_INVALID', `"${name}" ${fault}`);
}

function checkShape(plugin: Plugin): void {
  const name = (plugin as Plugin | undefined)?.name;
  if (typeof plugin !== 'object' || typeof name !== 'string' || name === '') {
    throw invalidPlugin('?', 'is not a plugin. Call the function that definePlugin({ name }) returns, as in audit().');
  }
  const stray = Object.keys(plugin).find((field) => field !== 'given' && !fields.includes(field));
  if (stray)
    throw invalidPlugin(name, `has the unknown field "${stray}". Listeners go in "hooks". ${suggest(stray, fields)}`);
  const list = lists.find((field) => plugin[field] && !Array.isArray(plugin[field]));
  if (list) throw invalidPlugin(name, `has a "${list}" that is not a list. Write ${list}: ['name'].`);
  if (plugin.hooks && typeof plugin.hooks !== 'function') {
    throw invalidPlugin(name, 'has "hooks" that is not a function. Write hooks: () => ({ … }).');
  }
}

async function checkOptions({ name, options, given = {} }: Plugin): Promise<unknown> {
  const result = (await options?.['~standard'].validate(given)) ?? { value: given };
  if (!result.issues) return result.value;
  const faults = result.issues.map(({ path = [], message }) => {
    return `${[name, ...path.map((key) => String(typeof key === 'object' ? key.key : key))].join('.')}: ${message}`;
  });
  throw new ForecourtError('PLUGIN_OPTIONS', `"${name}" refused its options. Correct ${faults.join('; ')}`);
}

export async function prepare(plugin: Plugin): Promise<Entry> {
  checkShape(plugin);
  const options = (await checkOptions(plugin)) as never;
  const apply = <Value>(field: PerOptions<Value, never>): Value =>
    typeof field === 'function' ? (field as (options: never) => Value)(options) : field;
  const stackIndex = apply(plugin.stackIndex);
  if (stackIndex !== undefined && !Number.isInteger(stackIndex)) {
    throw invalidPlugin(plugin.name, `has the stack index ${JSON.stringify(stackIndex)}. Give it an integer.`);
  }
  const [services, exchange] = [apply(plugin.services ?? {}), apply(plugin.exchange ?? {})];
  const taken = Object.keys(exchange).find(isKernelMember);
  if (taken) throw invalidPlugin(plugin.name, `adds "${taken}" to the exchange, which has one. Choose another name.`);
  const [value] = Object.entries(exchange).find(([, make]) => typeof make !== 'function') ?? [];
  if (value) throw invalidPlugin(plugin.name, `has a value for "exchange.${value}". Give a function that makes one.`);
  return { plugin, stackIndex, services, exchange, options, hooks: {}, booted: false };
}
