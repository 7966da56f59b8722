import { copyFileSync, existsSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { asFunction, asValue } from 'awilix';
import type { Registrations, Services } from '../../../kernel/index.js';
import type { ApplicationInfo, Config } from '../../index.js';
import { optionalService } from '../../kit/index.js';
import { MemoryStore } from '../../security/session/index.js';
import type { LogOptions } from '../../services/log/index.js';
import type { LogLine } from './recorder.js';

/** What the test's own `config` option sets is never overridden. */
const isSetByTest = (application: ApplicationInfo, key: string): boolean =>
  application.setting(`resources.${key}`)?.isFromCode === true;

/** Services that keep the log and the sessions in memory, wherever the config files send them. */
export function inMemoryServices(application: ApplicationInfo, logged: LogLine[]): Registrations {
  const logOverride = ({ destination, writers = [], ...rest }: LogOptions): LogOptions => ({
    ...rest,
    destination: { write: (line: string) => void logged.push(JSON.parse(line) as LogLine) },
    writers: [
      ...(isSetByTest(application, 'log.destination') ? [{ destination }] : []),
      ...(isSetByTest(application, 'log.writers') ? writers : []),
    ],
  });
  const choosesStore = isSetByTest(application, 'session.store') || isSetByTest(application, 'session.save_path');
  return {
    'forecourt:logOverride': asValue(logOverride),
    ...(!choosesStore && { sessionStore: asFunction(() => new MemoryStore()).singleton() }),
  };
}

/** Services that give a project with migrations a new, migrated database before its bootstrap steps run. */
export function migratedDatabaseServices(tempFolder: () => string): Registrations {
  return {
    'forecourt:testFolder': asValue(tempFolder),
    'forecourt:beforeSteps': asValue(async (services: Services) => {
      const database = optionalService(services, 'forecourt:testDatabase');
      if (!database) return;
      await database.create();
      await services['forecourt:migrations'].migrate();
    }),
  };
}

/** Config that moves the files which plugins would keep in the project's data folder to a temporary folder. */
export function tempFileConfig(application: ApplicationInfo, tempFolder: () => string): Config {
  const resources: Record<string, object> = {};
  if (application.turnsOn('maintenance') && !isSetByTest(application, 'maintenance.file'))
    resources.maintenance = { file: join(tempFolder(), 'maintenance.json') };

  // Two connections to one file get one copy.
  const copies = new Map<string, string>();
  const copyOf = (resource: string, key: string): string | undefined => {
    const [name, adapter] = [key, 'adapter'].map((it) => application.setting(`resources.${resource}.${it}`)?.value);
    const isSqlite = typeof adapter === 'string' && /sqlite/i.test(adapter);
    if (!isSqlite || typeof name !== 'string' || isSetByTest(application, `${resource}.${key}`)) return undefined;
    const file = resolve(name);
    if (!file.startsWith(resolve(application.root ?? 'application', '../data') + sep)) return undefined;
    const copy = copies.get(file) ?? join(tempFolder(), `${copies.size || ''}${basename(file)}`);
    for (const suffix of ['', '-wal']) if (existsSync(file + suffix)) copyFileSync(file + suffix, copy + suffix);
    copies.set(file, copy);
    return copy;
  };

  const dbname = copyOf('db', 'params.dbname');
  if (dbname) resources.db = { params: { dbname } };
  for (const name of Object.keys(application.setting('resources.multidb')?.value ?? {})) {
    const copy = copyOf(`multidb.${name}`, 'dbname') ?? copyOf(`multidb.${name}`, 'params.dbname');
    if (copy) resources.multidb = { ...resources.multidb, [name]: { dbname: copy } };
  }
  return Object.keys(resources).length > 0 ? { resources } : {};
}
