import { dirname, join } from 'node:path';
import { ForecourtError } from '../../../../kernel/index.js';
import { dashedName } from '../../../kit/index.js';
import type { FileGenerator } from '../../../tools/console/index.js';

function source(name: string, isTyped: boolean): string {
  const table = /^create-(.+?)(-table)?$/.exec(name)?.[1]?.replaceAll('-', '_');
  const imports = [
    table && "import { createTable } from 'forecourt/plugins/db';\n",
    isTyped && "import type { Kysely } from 'kysely';\n",
  ].filter(Boolean);
  const signature = isTyped ? '(db: Kysely<any>): Promise<void>' : '(db)';
  const up = table
    ? `await createTable(db, '${table}')\n    .addColumn('name', 'varchar(255)', (column) => column.notNull())\n    .execute();`
    : "// await db.schema.alterTable('boats').addColumn('length', 'integer').execute();";
  const down = table
    ? `await db.schema.dropTable('${table}').execute();`
    : "// await db.schema.alterTable('boats').dropColumn('length').execute();";
  const functions = [
    `export async function up${signature} {\n  ${up}\n}\n`,
    `export async function down${signature} {\n  ${down}\n}\n`,
  ];
  return [imports.join(''), ...functions].filter(Boolean).join('\n');
}

/** `forecourt generate migration` */
export const migrationGenerator: FileGenerator = {
  description: 'add a migration, which changes the database',
  arguments: '<name>',
  run({ args: [given = ''], options, root, extension, module }, services) {
    if (!/^[a-z][\w-]{0,99}$/i.test(given)) {
      const message = `${JSON.stringify(given)} cannot name a migration. Use up to 100 letters, digits and dashes, as in create-boats.`;
      throw new ForecourtError('ARGUMENT_INVALID', message);
    }
    const name = given.split(/[-_]+/).filter(Boolean).map(dashedName).join('-');
    const folder = join(options.module === undefined ? root : dirname(module.controllers), 'migrations');
    const file = `${services['forecourt:migrations'].nextName(name)}.${extension}`;
    return {
      files: { [join(folder, file)]: source(name, extension === 'ts') },
      next: ['Write its up() and down().', 'npx forecourt db migrate'],
    };
  },
};
