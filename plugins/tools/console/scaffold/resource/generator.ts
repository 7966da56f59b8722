import { dirname, join, relative, sep } from 'node:path';
import { ForecourtError, type Services, suggest } from '../../../../../kernel/index.js';
import { optionalService } from '../../../../kit/index.js';
import type { DbSchema } from './schema.js';
import type { GeneratorInput, GeneratorResult } from '../../command.js';
import { controllerSource } from './controller-source.js';
import { parseFields } from './fields.js';
import { formSource } from './form-source.js';
import { type Dialect, readColumns } from './from-table.js';
import { migrationSource } from './migration-source.js';
import { type Column, namesOf, type Resource } from './resource.js';
import { testSource } from './test-source.js';
import { reject } from './text.js';
import { viewSources } from './view-sources.js';

const maxTableNameLength = 63;

export function relativeUrl(folder: string, target: string): string {
  const path = relative(folder, target).replaceAll(sep, '/');
  return path.startsWith('.') ? path : `./${path}`;
}

function requireSchema(services: Services): DbSchema {
  const schema = optionalService(services, 'forecourt:dbSchema');
  const { resources } = services.config as { resources?: { db?: { types?: unknown } } };
  if (schema && resources?.db?.types === 'portable') return schema;
  const advice = schema ? 'Set' : 'Set resources.db.adapter and its params, and';
  const message = `A scaffold needs a database with portable types. ${advice} resources.db.types = portable.`;
  throw new ForecourtError('CONFIG_INVALID', message);
}

/** A second `create table` would fail, and hold up every later migration. */
async function assertTableIsNew(table: string, migration: string, existing: string[], schema: DbSchema): Promise<void> {
  if (table.length > maxTableNameLength) reject(`The table name "${table}" is too long. Use up to 63 characters.`);
  // Writing files needs no server, so one that is down is no obstacle.
  const tables = await schema.tables().catch(() => []);
  const isMigrated = existing.some((name) => name.replace(/^[\dT]+-/, '') === migration);
  if (isMigrated || tables.some(({ name }) => name.toLowerCase() === table))
    reject(`There already is a table "${table}", or a migration for it. Use --from-table, or choose another name.`);
}

function dialectOf({ db }: Services): Dialect {
  const { supportsReturning, supportsTransactionalDdl } = db.getExecutor().adapter;
  return supportsTransactionalDdl ? 'postgres' : supportsReturning ? 'sqlite' : 'mysql';
}

async function existingColumns(
  table: string,
  schema: DbSchema,
  dialect: Dialect,
): Promise<{ columns: Column[]; notes: string[]; hasHiddenColumns: boolean }> {
  const tables = await schema.tables();
  const names = tables.map(({ name }) => name);
  const found =
    tables.find(({ name }) => name === table) ?? reject(`There is no table "${table}". ${suggest(table, names)}`);
  const { columns, notes } = readColumns(found, dialect);
  return { columns, notes, hasHiddenColumns: columns.length < found.columns.length };
}

/** Returns the files of `generate scaffold`: a migration, a form, a controller, view scripts and tests. */
export async function generateScaffold(input: GeneratorInput, services: Services): Promise<GeneratorResult> {
  const { args, options, root, extension, module } = input;
  const { fromTable } = options;
  const namedTable = typeof fromTable === 'string' ? fromTable : undefined;
  const [name = namedTable, ...fields] = args;
  if (name === undefined) reject('The scaffold needs a name, as in "generate scaffold boat name:string".');
  if (fromTable && fields.length > 0) reject(`--from-table reads the fields from the table. Leave out "${fields[0]}".`);
  const names = namesOf(name);
  const controller = names.plural.dashed;
  const table = namedTable ?? controller.replaceAll('-', '_');
  const newColumns = fromTable ? undefined : parseFields(fields);

  const { dispatcher } = services;
  const moduleName = (options.module as string | undefined)?.toLowerCase() ?? 'default';
  const prefix = moduleName === 'default' || moduleName === dispatcher.defaults.module ? [] : [moduleName];
  if (prefix.length === 0 && dispatcher.hasModule(controller))
    reject(`"${controller}" is the name of a module, which would get the scaffold's URLs. Choose another name.`);
  const schema = requireSchema(services);
  const moduleFolder = dirname(module.controllers);
  const migrations = join(prefix.length > 0 ? moduleFolder : root, 'migrations');
  const migration = `create-${controller}`;
  const existing = services['forecourt:migrations'].files.map((file) => file.name);
  if (newColumns) await assertTableIsNew(table, migration, existing, schema);
  const { notes, ...shape } = newColumns
    ? { columns: newColumns, notes: [], hasHiddenColumns: false }
    : await existingColumns(table, schema, dialectOf(services));

  const form = join(moduleFolder, 'forms', names.singular.dashed);
  const resource: Resource = {
    ...names,
    ...shape,
    table,
    key: shape.columns.find((it) => it.primaryKey) as Column,
    path: `/${[...prefix, controller].join('/')}`,
    formImport: relativeUrl(module.controllers, `${form}.js`),
    isTyped: extension === 'ts',
  };

  const files: Record<string, string> = {};
  if (newColumns) {
    const file = `${services['forecourt:migrations'].nextName(migration)}.${extension}`;
    files[join(migrations, file)] = migrationSource(resource);
  }
  files[`${form}.${extension}`] = formSource(resource);
  files[join(module.controllers, `${names.plural.pascal}Controller.${extension}`)] = controllerSource(resource);
  for (const [script, source] of Object.entries(viewSources(resource, `${controller}/sort-heading`)))
    files[module.scriptOf(controller, script)] = source;
  const tests = join(root, '../test');
  const test = join(tests, `${[...prefix, controller].join('-')}.test.${extension}`);
  files[test] = testSource(resource, relativeUrl(tests, root), !newColumns);

  const commands = newColumns ? ['npx forecourt db migrate'] : resource.isTyped ? ['npx forecourt db types'] : [];
  const visit = `Open ${resource.path}. Anyone can change ${names.nouns} there until you add @authorize().`;
  return { files, next: [...commands, visit, ...notes] };
}
