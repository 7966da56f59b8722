export function migrationSource(isTyped: boolean): string {
  const db = isTyped ? 'db: Kysely<unknown>' : 'db';
  return `import { createTable } from 'forecourt/plugins/db';
import { createTokensTable } from 'forecourt/plugins/tokens';
${isTyped ? "import type { Kysely } from 'kysely';\n" : ''}
export async function up(${db}) {
  await createTable(db, 'users')
    .addColumn('email', 'varchar(255)', (column) => column.notNull().unique())
    .addColumn('password', 'varchar(255)', (column) => column.notNull())
    .addColumn('role', 'varchar(64)', (column) => column.notNull().defaultTo('member'))
    .addColumn('login_version', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
  await createTokensTable(db);
}

export async function down(${db}) {
  await db.schema.dropTable('one_time_tokens').execute();
  await db.schema.dropTable('users').execute();
}
`;
}

const identityType = `
declare module 'forecourt' {
  interface Identity {
    id: number;
    email: string;
    role?: string;
  }
}
`;

/** A plugin file replaces the standard plugin of its name, so no config file has to be edited. */
export const authTableSource = (isTyped: boolean): string => `import { authTable } from 'forecourt/plugins/authTable';
${isTyped ? identityType : ''}
// Options under resources.authTable in the config win over these.
export default authTable({
  table: 'users',
  identityColumn: 'email',
  columns: ['id', 'email', 'role'],
  // Each request reads the user's row, so a new role or password takes effect at once.
  refresh: 0,
  versionColumn: 'login_version',
});
`;

export const tokensSource = `import { tokens } from 'forecourt/plugins/tokens';

// How many links may be mailed in an hour. Options under resources.tokens in the config win over these.
export default tokens({ maxPerRecipient: 5, maxPerClient: 20 });
`;

export const formsSource = `import { defineForm } from 'forecourt';
import * as z from 'zod';

const email = z.email('Enter an email address.').max(254).toLowerCase();
const password = z.string().min(1, 'Enter your password.').max(200);
const newPassword = z.string().min(12, 'That password is too short.').max(200);

const emailField = { label: 'Email address', attributes: { autocomplete: 'username' } };
const passwordField = { attributes: { autocomplete: 'current-password' } };
const newPasswordField = {
  label: 'New password',
  hint: 'At least 12 characters.',
  attributes: { autocomplete: 'new-password' },
};

export const addressForm = defineForm(z.object({ email }), { fields: { email: emailField } });

export const loginForm = defineForm(z.object({ email, password, remember: z.boolean() }), {
  fields: { email: emailField, password: passwordField, remember: { label: 'Remember me' } },
});

export const newPasswordForm = defineForm(z.object({ password: newPassword }), {
  fields: { password: newPasswordField },
});

export const changePasswordForm = defineForm(z.object({ currentPassword: password, password: newPassword }), {
  fields: { currentPassword: passwordField, password: newPasswordField },
});
`;
