// `forecourt/plugins/db/commands`: a separate entry, as these commands are listed without a boot.
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { formatTable, importFile, optionalService, shortPath, valueMask } from '../../kit/index.js';
import type { Command } from '../../tools/console/index.js';
import { findSeeds, misnamedFileWarnings } from './migrations/files.js';
import type { Migrations } from './migrations/index.js';

function migrationsOf(services: Services): Migrations {
  const migrations = optionalService(services, 'forecourt:migrations');
  if (migrations) return migrations;
  const message = 'This command needs a database. Set resources.db.adapter and resources.db.params in the config.';
  throw new ForecourtError('PLUGIN_MISSING', message);
}

const listed = (verb: string, names: readonly string[], ifNone: string): string =>
  names.map((name) => `${verb} ${name}`).join('\n') || ifNone;

const withWarnings = (text: string, services: Services): string => [text, ...misnamedFileWarnings(services)].join('\n');

const migrate: Command = {
  description: 'apply the pending migrations',
  reports: true,
  async run(_, services) {
    const applied = await migrationsOf(services).migrate();
    return { data: { applied }, text: withWarnings(listed('Applied', applied, 'No migration is pending.'), services) };
  },
};

const rollback: Command = {
  description: 'undo the migration that was applied last',
  options: { '--steps <count>': 'how many migrations to undo', '--force': 'allow it in production' },
  reports: true,
  async run({ options: { steps = '1', force } }, services) {
    if (!/^[1-9]\d{0,5}$/.test(String(steps)))
      throw new ForecourtError('ARGUMENT_INVALID', `--steps got "${String(steps)}". Give a number from 1 to 999999.`);
    const migrations = migrationsOf(services);
    // An environment such as `staging` or `live` may hold real data too.
    if (!force && !['development', 'testing'].includes(services.env)) {
      const message = `A rollback can delete data, and the environment is "${services.env}". Add --force, or --env development.`;
      throw new ForecourtError('ARGUMENT_INVALID', message);
    }
    const rolledBack = await migrations.rollback(Number(steps));
    return { data: { rolledBack }, text: listed('Rolled back', rolledBack, 'No migration has been applied.') };
  },
};

const status: Command = {
  description: 'list the applied and pending migrations',
  reports: true,
  async run(_, services) {
    const data = await migrationsOf(services).status();
    const rows = data.map(({ state, name, path, appliedAt = '' }) => [state, path ? shortPath(path) : name, appliedAt]);
    return { data, text: withWarnings(formatTable(rows) || 'There are no migrations.', services) };
  },
};

async function loadSeed(path: string): Promise<() => unknown> {
  const { seed } = await importFile(path);
  if (typeof seed === 'function') return seed as () => unknown;
  throw new ForecourtError('SEED_FAILED', `${shortPath(path)} has no seed(). Export a function seed(db) from it.`);
}

const seed: Command = {
  description: 'fill the database from the files in seeds/',
  reports: true,
  async run(_, services) {
    const [pending] = await migrationsOf(services).pending();
    if (pending)
      throw new ForecourtError('SEED_FAILED', `The migration ${pending} is pending. Run "forecourt db migrate" first.`);
    const seeds = new Map<string, (db: Services['db'], services: Services) => unknown>();
    for (const { path } of findSeeds(services)) seeds.set(shortPath(path), await loadSeed(path));
    for (const [file, run] of seeds) {
      try {
        await run(services.db, services);
      } catch (cause) {
        const message = `${file} failed: ${valueMask(cause)(String(cause))}. The rows that were added before that remain.`;
        throw new ForecourtError('SEED_FAILED', message, { cause });
      }
    }
    const seeded = [...seeds.keys()];
    return { data: { seeded }, text: listed('Ran', seeded, 'There are no seeds. Add them to application/seeds.') };
  },
};

/** The `forecourt db` commands, by name. An application's own command of the same name replaces one. */
export const dbCommands: Readonly<Record<string, Command>> = {
  'db migrate': migrate,
  'db rollback': rollback,
  'db status': status,
  'db seed': seed,
};
