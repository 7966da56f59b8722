import { copyFileSync, existsSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { asFunction, asValue } from 'awilix';
import type { Registrations } from '../../../kernel/index.js';
import type { ApplicationInfo, Config } from '../../index.js';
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

/** Config that moves the files which plugins would keep in the project's data folder to a temporary folder. */
export function tempFileConfig(application: ApplicationInfo, tempFolder: () => string): Config {
  const resources: Record<string, object> = {};
  if (application.turnsOn('maintenance') && !isSetByTest(application, 'maintenance.file'))
    resources.maintenance = { file: join(tempFolder(), 'maintenance.json') };

  const [name, adapter] = ['params.dbname', 'adapter'].map((key) => application.setting(`resources.db.${key}`)?.value);
  const isSqlite = typeof adapter === 'string' && /sqlite/i.test(adapter);
  if (isSqlite && typeof name === 'string' && !isSetByTest(application, 'db.params.dbname')) {
    const file = resolve(name);
    if (file.startsWith(resolve(application.root ?? 'application', '../data') + sep)) {
      const dbname = join(tempFolder(), basename(file));
      for (const suffix of ['', '-wal']) if (existsSync(file + suffix)) copyFileSync(file + suffix, dbname + suffix);
      resources.db = { params: { dbname } };
    }
  }
  return Object.keys(resources).length > 0 ? { resources } : {};
}
