import { ForecourtError } from '../../../kernel/index.js';
import type { FileGenerator } from '../../tools/console/index.js';

function source(table: string, isTyped: boolean): string {
  const signature = isTyped ? '(db: Kysely<any>): Promise<void>' : '(db)';
  return `${isTyped ? "import type { Kysely } from 'kysely';\n\n" : ''}export async function up${signature} {
  await db.schema
    .createTable('${table}')
    .addColumn('id', 'varchar(16)', (column) => column.notNull().primaryKey())
    .addColumn('hash', 'varchar(64)', (column) => column.notNull().unique())
    .addColumn('user_id', 'varchar(191)', (column) => column.notNull())
    .addColumn('user_name', 'text', (column) => column.notNull())
    .addColumn('name', 'varchar(100)', (column) => column.notNull())
    .addColumn('scopes', 'text', (column) => column.notNull())
    // Milliseconds since 1970.
    .addColumn('created_at', 'bigint', (column) => column.notNull())
    .addColumn('expires_at', 'bigint')
    .execute();
  await db.schema.createIndex('${table}_user_id').on('${table}').column('user_id').execute();
}

export async function down${signature} {
  await db.schema.dropTable('${table}').execute();
}
`;
}

/** `forecourt generate api-tokens` */
export function tableGenerator(table: string): FileGenerator {
  return {
    description: 'add the migration that creates the table of bearer tokens',
    async run(input, services) {
      // That generator knows the folder, and a name that sorts after the other migrations.
      const migration = services.consoleCommands.generators.get('migration');
      const [path] = Object.keys(
        (await migration?.run({ ...input, args: ['create-api-tokens'] }, services))?.files ?? {},
      );
      if (!path)
        throw new ForecourtError('PLUGIN_MISSING', 'There are no migrations without a database. Set resources.db.');
      return { files: { [path]: source(table, input.extension === 'ts') }, next: ['npx forecourt db migrate'] };
    },
  };
}
