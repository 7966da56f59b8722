import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ForecourtError, type Services } from '../../../../kernel/index.js';
import { isFolder, toPath } from '../../../../views/index.js';
import { optionalService, shortPath } from '../../../kit/index.js';

/** A migration or a seed. */
export interface SourceFile {
  /** The file's name without its extension. */
  readonly name: string;
  /** The file's absolute path. */
  readonly path: string;
}

/** Only files with such a name are run, as a `migrations` folder may belong to another tool. */
const migrationName = /^\d{8}T\d{6}-./;

function sourcesIn(folder: string): SourceFile[] {
  return (isFolder(folder) ? readdirSync(folder).sort() : []).flatMap((entry) => {
    const name = /^([^._].*)(?<!\.d|\.test|\.spec)\.m?[jt]s$/.exec(entry)?.[1];
    return name === undefined ? [] : { name, path: join(folder, entry) };
  });
}

/** The folders with this name in the application and its modules. */
const applicationFolders = (services: Services, name: string): string[] =>
  (optionalService(services, 'forecourt:moduleDirectories') ?? []).map((directory) => join(directory, name));

/** A plugin names its folder in a service, as services exist even when no bootstrap step or hook has run. */
function pluginFolders({ container }: Services): string[] {
  const names = Object.keys(container.registrations).filter((name) => name.startsWith('migrations:'));
  return names.map((name) => {
    const given = container.resolve<unknown>(name);
    const folder = typeof given === 'string' || given instanceof URL ? toPath(given) : undefined;
    if (folder !== undefined && isFolder(folder)) return folder;
    const message = `The service "${name}" is not a folder. Give it asValue(new URL('./migrations', import.meta.url)).`;
    throw new ForecourtError('FOLDER_MISSING', message);
  });
}

function inMigrationFolders(services: Services): SourceFile[] {
  const folders = new Set([...applicationFolders(services, 'migrations'), ...pluginFolders(services)]);
  const files = [...folders].flatMap(sourcesIn);
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

/** Returns the migrations of the application, its modules and its plugins, in order of name. */
export function findMigrations(services: Services): SourceFile[] {
  const byName = new Map<string, SourceFile>();
  for (const file of inMigrationFolders(services).filter(({ name }) => migrationName.test(name))) {
    // MySQL compares the recorded names without regard to case.
    const twin = byName.get(file.name.toLowerCase());
    if (twin) {
      const message = `${shortPath(twin.path)} and ${shortPath(file.path)} have the same name. Rename the one that has not been applied.`;
      throw new ForecourtError('FILE_DUPLICATE', message);
    }
    byName.set(file.name.toLowerCase(), file);
  }
  return [...byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Returns the time in UTC, or a second after the newest migration's, so that new files sort in the order made. */
export function nextTimestamp(files: readonly SourceFile[]): string {
  const newest = files.at(-1)?.name.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d).*/, '$1-$2-$3T$4:$5:$6Z');
  const time = Math.max(Date.now(), (Date.parse(newest ?? '') || 0) + 1000);
  return new Date(time).toISOString().replace(/[-:]|\..*/g, '');
}

/** Returns a warning for each source file that lies among the migrations and is not named like one. */
export function misnamedFileWarnings(services: Services): string[] {
  return inMigrationFolders(services)
    .filter(({ name }) => !migrationName.test(name))
    .map(({ path }) => `${shortPath(path)} is not run. Name a migration like 20270105T101500-create-boats.ts.`);
}

/** Returns the application's seeds and then each module's, in order of name. */
export function findSeeds(services: Services): SourceFile[] {
  return applicationFolders(services, 'seeds').flatMap(sourcesIn);
}
