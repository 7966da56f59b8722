import { ForecourtError, type Services } from '../../../../kernel/index.js';
import type { Finding } from '../../../tools/console/index.js';
import { misnamedFileWarnings } from './files.js';
import type { MigrationStatus } from './index.js';

const note = (message: string): Finding => ({ level: 'note', kind: 'migration', message });

function findingsOf({ name, state }: MigrationStatus): Finding[] {
  if (state === 'pending') return [note(`The migration ${name} is pending. Run "forecourt db migrate".`)];
  return state === 'missing' ? [note(`The migration ${name} was applied, but its file is gone.`)] : [];
}

/** The database's state gives only notes, as `check` often runs before a deployment migrates, or with no database. */
export async function checkMigrations(services: Services): Promise<Finding[]> {
  const migrations = services['forecourt:migrations'];
  try {
    if (migrations.files.length === 0) return [];
    return [...misnamedFileWarnings(services).map(note), ...(await migrations.status()).flatMap(findingsOf)];
  } catch (error) {
    if (!(error instanceof ForecourtError)) throw error;
    if (error.code === 'DB_UNAVAILABLE') return [note(`Pending migrations were not looked for. ${error.detail}`)];
    return [{ level: 'problem', kind: 'migration', message: error.detail }];
  }
}
