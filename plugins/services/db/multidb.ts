// `forecourt/plugins/multidb`. It lies beside `db`, whose drivers and options it shares.
import { asFunction } from 'awilix';
import type { Kysely } from 'kysely';
import * as z from 'zod';
import {
  definePlugin,
  ForecourtError,
  type Hooks,
  type PluginFactory,
  type Services,
  suggest,
} from '../../../kernel/index.js';
import { logWarnings, option, optionalService } from '../../kit/index.js';
import { type Connection, openConnection } from './connection.js';
import type { DbOptions, DbParams, Tables } from './index.js';
import { options as dbOptions } from './options.js';
import { unknownParamWarnings } from './params.js';
import { settings } from './settings.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The databases of `resources.multidb`. */
    multidb: Multidb;
  }
}

/** Options of the `multidb` plugin: databases by name. Their connection parameters stand beside `adapter`. */
export type MultidbOptions = Readonly<Record<string, (Omit<DbOptions, 'params'> & DbParams) | string>>;

/** The `multidb` service. Each database connects on its first query. */
export interface Multidb {
  /** The names of the databases, in the config's order. */
  readonly names: readonly string[];
  /** Returns a database by name. Without a name, returns the one marked `default`, or else the first. */
  getDb<Schema = Tables>(name?: string): Kysely<Schema>;
}

/** A database that only PHP can use has a fault in place of a connection. It must not stop the boot. */
interface Entry {
  readonly name: string;
  readonly isDefault: boolean;
  readonly connection?: Connection;
  readonly fault?: string;
}

async function readEntry(name: string, given: object): Promise<Entry> {
  const { adapter, default: marked, isDefaultTableAdapter, params: nested, ...rest } = given as Record<string, unknown>;
  const isDefault = [marked, isDefaultTableAdapter].some((it) => option.flag.safeParse(it).data === true);
  const own: Record<string, unknown> = {};
  const params: Record<string, unknown> = typeof nested === 'object' ? { ...nested } : {};
  for (const [key, value] of Object.entries(rest)) (Object.hasOwn(settings.shape, key) ? own : params)[key] = value;

  const { data, error } = await dbOptions.safeParseAsync({ ...own, adapter, params });
  if (data?.adapter) return { name, isDefault, connection: { adapter: data.adapter, settings: data } };
  const { path = ['adapter'], message = 'expected a driver, such as pdo_mysql' } = error?.issues[0] ?? {};
  const key = ['resources.multidb', name, ...path.filter((it) => it !== 'params')].join('.');
  return { name, isDefault, fault: `The database "${name}" cannot be used. Correct ${key}: ${message}` };
}

const options = z.looseObject({}).transform((given) => {
  // ZF1's `defaultMetadataCache` is text, and so is a database that a later section has turned off.
  const databases = Object.entries(given).filter(([, it]) => typeof it === 'object' && it !== null);
  return Promise.all(databases.map(([name, it]) => readEntry(name, it as object)));
});

function createMultidb(services: Services, entries: readonly Entry[]): Multidb & { close(): Promise<unknown> } {
  const names = entries.map(({ name }) => name);
  const fallback = (entries.findLast(({ isDefault }) => isDefault) ?? entries[0])?.name ?? '';
  const testDatabase = optionalService(services, 'forecourt:testDatabase');
  const open = new Map<string, Kysely<unknown>>();
  for (const { name, connection } of entries) {
    const key = `resources.multidb.${name}.dbname`;
    if (connection) open.set(name, openConnection(services, testDatabase?.redirect(connection) ?? connection, key));
  }
  return {
    names,
    getDb<Schema>(name = fallback) {
      const db = open.get(name);
      if (db) return db as Kysely<Schema>;
      const fault = entries.find((it) => it.name === name)?.fault;
      throw new ForecourtError('DB_UNKNOWN', fault ?? `resources.multidb has no "${name}". ${suggest(name, names)}`);
    },
    close: () => Promise.all([...open.values()].map((db) => db.destroy())),
  };
}

/** Provides the `multidb` service, for an application with several databases. */
export const multidb: PluginFactory<MultidbOptions> = definePlugin({
  name: 'multidb',
  options,
  services: (entries) => ({
    multidb: asFunction((services: Services) => createMultidb(services, entries))
      .singleton()
      .disposer((it) => it.close()),
  }),
  hooks: (_, entries): Hooks => ({
    boot(services) {
      for (const { name, connection, fault = '' } of entries) {
        const unknown = connection && unknownParamWarnings(connection.settings.params);
        logWarnings(services, unknown?.map((it) => it.replace('db.params', () => `multidb.${name}`)) ?? [fault]);
      }
    },
  }),
});

export default multidb;
