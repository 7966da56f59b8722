// `forecourt/plugins/db/commands`: a separate entry, as these commands are listed without a boot.
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { formatTable, importFile, shortPath, valueMask } from '../../kit/index.js';
import type { Command } from '../../tools/console/index.js';
import { findSeeds, misnamedFileWarnings } from './migrations/files.js';
import type { Migrations } from './migrations/index.js';

function requireDatabase(services: Services): void {
  if (services.container.hasRegistration('forecourt:migrations')) return;
  const message = 'This command needs a database. Set resources.db.adapter and resources.db.params in the config.';
  throw new ForecourtError('PLUGIN_MISSING', message);
}

function migrationsOf(services: Services): Migrations {
  requireDatabase(services);
  return services['forecourt:migrations'];
}

/** Writes the tables' types again. The migrations have run by now, so a failure here is only reported. */
async function withNewTypes(text: string, services: Services): Promise<string> {
  try {
    const file = await services['forecourt:dbSchema'].refreshTypes();
    return file ? `${text}\nWrote ${shortPath(file)}` : text;
  } catch (error) {
    return `${text}\nThe types of the tables were not written (${String(error)}). Run "forecourt db types".`;
  }
}

const listed = (verb: string, names: readonly string[], ifNone: string): string =>
  names.map((name) => `${verb} ${name}`).join('\n') || ifNone;

const withWarnings = (text: string, services: Services): string => [text, ...misnamedFileWarnings(services)].join('\n');

const migrate: Command = {
  description: 'apply the pending migrations',
  reports: true,
  async run(_, services) {
    const applied = await migrationsOf(services).migrate();
    const text = listed('Applied', applied, 'No migration is pending.');
    const hasMigrations = migrationsOf(services).files.length > 0;
    return {
      data: { applied },
      text: withWarnings(hasMigrations ? await withNewTypes(text, services) : text, services),
    };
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
    const text = listed('Rolled back', rolledBack, 'No migration has been applied.');
    return { data: { rolledBack }, text: rolledBack.length > 0 ? await withNewTypes(text, services) : text };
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

const types: Command = {
  description: 'write the types of the tables to tables.d.ts',
  reports: true,
  async run(_, services) {
    requireDatabase(services);
    const file = await services['forecourt:dbSchema'].writeTypes();
    return { data: { file }, text: `Wrote ${shortPath(file)}` };
  },
};

/** The `forecourt db` commands, by name. An application's own command of the same name replaces one. */
export const dbCommands: Readonly<Record<string, Command>> = {
  'db migrate': migrate,
  'db rollback': rollback,
  'db status': status,
  'db seed': seed,
  'db types': types,
};
