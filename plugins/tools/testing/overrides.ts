import { copyFileSync, existsSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { asFunction } from 'awilix';
import type { Registrations, Services } from '../../../kernel/index.js';
import type { AppOptions } from '../../application/bootstrap/index.js';
import { toFolder } from '../../application/bootstrap/modules.js';
import { merge, Resources } from '../../application/bootstrap/resources.js';
import { loadSettings } from '../../application/bootstrap/settings.js';
import type { Config } from '../../application/config/index.js';
import { childOf, toNode, toPlain } from '../../application/config/tree.js';
import { openLog } from '../../services/log/logger.js';
import { logOptions } from '../../services/log/options.js';
import { MemoryStore } from '../../security/session/memory-store.js';
import { guarded } from '../../security/session/store.js';
import { bootWarningsOf } from '../../kit/index.js';
import type { LogLine } from './result.js';

/** The resources in the test's own `config` option, which always have their way. */
const ownResources = ({ config = {} }: AppOptions): Resources =>
  new Resources(toNode(config, () => 'the config option'));

/** Services that keep the log and the sessions in memory, wherever the config files send them. */
export function inMemory(options: AppOptions, logged: LogLine[]): Registrations {
  const own = ownResources(options);
  const [destination, writers] = ['destination', 'writers'].map((key) => own.of('log').get(key));
  const collect = ({ app }: Services): ReturnType<typeof openLog> => {
    const settings = logOptions.safeParse(app.plugins.get('log')?.given).data ?? logOptions.parse({});
    const inTest = {
      ...settings,
      destination: { write: (line: string) => void logged.push(JSON.parse(line) as LogLine) },
      writers: [...(destination ? [{ destination: settings.destination }] : []), ...(writers ? settings.writers : [])],
    };
    return openLog(inTest, bootWarningsOf(app));
  };
  const choosesStore = own.of('session').get('store') ?? own.of('session').get('save_path');
  return {
    openLog: asFunction(collect)
      .singleton()
      .disposer((opened) => opened.close()),
    ...(!choosesStore && {
      sessionStore: asFunction(() => guarded(new MemoryStore(10_000), 2000))
        .singleton()
        .disposer((store) => store.close?.()),
    }),
  };
}

/** The `config` option, with the files that plugins would keep in the project's data folder moved to another. */
export async function awayFromData(options: AppOptions & { env: string }, scratch: () => string): Promise<Config> {
  const root = options.root === undefined ? undefined : resolve(toFolder(options.root));
  // createApp gives the same warnings again.
  const all = new Resources((await loadSettings(root, options.env, options, () => {})).tree);
  const own = ownResources(options);
  const resources: Record<string, object> = {};

  if (all.turnsOn('maintenance') && !own.of('maintenance').get('file'))
    resources[all.of('maintenance').name] = { file: join(scratch(), 'maintenance.json') };

  const [named, namedByTest] = [all, own].map((it) => childOf(it.of('db').get('params'), 'dbname'));
  const name = named && !namedByTest && toPlain(named);
  const adapter = all.of('db').get('adapter')?.value;
  if (typeof name === 'string' && typeof adapter === 'string' && /sqlite/i.test(adapter)) {
    const file = resolve(name);
    if (file.startsWith(resolve(root ?? 'application', '../data') + sep)) {
      const dbname = join(scratch(), basename(file));
      for (const suffix of ['', '-wal']) if (existsSync(file + suffix)) copyFileSync(file + suffix, dbname + suffix);
      resources[all.of('db').name] = { params: { dbname } };
    }
  }
  return merge(options.config ?? {}, Object.keys(resources).length > 0 ? { resources } : undefined) as Config;
}
