import { dirname, join } from 'node:path';
import { ForecourtError, type Services } from '../../../../../kernel/index.js';
import { optionalService } from '../../../../kit/index.js';
import type { GeneratorInput, GeneratorResult } from '../../command.js';
import { relativeUrl } from '../resource/generator.js';
import { quote, reject } from '../resource/text.js';
import { accountControllerSource, authControllerSource } from './controller-sources.js';
import { authTableSource, formsSource, migrationSource, tokensSource } from './setup-sources.js';
import { testSource } from './test-source.js';
import { mailSources, pageSources } from './view-sources.js';

function rejectProject(problem: string): never {
  throw new ForecourtError('CONFIG_INVALID', `Nothing was written. ${problem}`);
}

/** Throws if the generated files would not work here, or would take over a login that the application has. */
async function assertFits(services: Services, migrations: readonly string[]): Promise<void> {
  const { container, dispatcher } = services;
  const byHand = 'To add to what you have, see "An existing table of users" in docs/reference/accounts.md.';
  for (const name of ['authAdapter', 'tokens'])
    if (container.hasRegistration(name)) rejectProject(`There already is a service "${name}". ${byHand}`);
  for (const name of ['auth', 'account'])
    if (dispatcher.hasModule(name)) rejectProject(`The module "${name}" would get the pages' URLs. ${byHand}`);

  const schema =
    optionalService(services, 'forecourt:dbSchema') ??
    rejectProject('Accounts need a database. Set resources.db.adapter and its params.');
  // Writing files needs no server, so one that is down is no obstacle.
  const tables = await schema.tables().catch(() => []);
  const hasUsers =
    tables.some(({ name }) => name.toLowerCase() === 'users') || migrations.some((it) => it.endsWith('-create-users'));
  if (hasUsers) rejectProject(`There already is a table "users", or a migration for it. ${byHand}`);
}

/** Returns the files of `generate auth`: a migration, plugins, forms, controllers, view scripts, mails and tests. */
export async function generateAuth(input: GeneratorInput, services: Services): Promise<GeneratorResult> {
  const { options, root, extension, module } = input;
  if (options.module !== undefined) reject('Accounts go in the default module. Leave out --module.');
  const migrations = optionalService(services, 'forecourt:migrations')?.files.map((file) => file.name) ?? [];
  await assertFits(services, migrations);

  const isTyped = extension === 'ts';
  const tests = join(root, '../test');
  const sources = {
    [join(root, 'migrations', services['forecourt:migrations'].nextName('create-users'))]: migrationSource(isTyped),
    [join(root, 'plugins/auth-table')]: authTableSource(isTyped),
    [join(root, 'plugins/tokens')]: tokensSource,
    [join(dirname(module.controllers), 'forms/account')]: formsSource,
    [join(module.controllers, 'AuthController')]: authControllerSource(isTyped),
    [join(module.controllers, 'AccountController')]: accountControllerSource(isTyped),
    [join(tests, 'auth.test')]: testSource(quote(relativeUrl(tests, root)), isTyped),
  };
  const files = Object.fromEntries(Object.entries(sources).map(([path, source]) => [`${path}.${extension}`, source]));
  for (const [script, source] of Object.entries(pageSources))
    files[module.scriptOf(...(script.split('/') as [string, string]))] = source;
  for (const [name, { html, text }] of Object.entries(mailSources)) {
    const path = module.scriptOf('mail', name);
    files[path] = html;
    files[path.replace(/\.\w+$/, '.txt$&')] = text;
  }

  const next = [
    'npx forecourt db migrate',
    'Open /auth/sign-up. In development, mail is not sent, and shows in the development pages.',
    'For production, set resources.mail and resources.view.serverUrl. See docs/guides/accounts.md.',
  ];
  const { resources } = services.config as { resources?: { auth?: { login?: unknown } } };
  if (resources?.auth?.login) next.push('Remove resources.auth.login, so that guests are sent to /auth/login.');
  if (optionalService(services, 'aclAudit')?.isGuarding)
    next.push('In the ACL, allow guests the controller "auth", and members "auth" and "account".');
  return { files, next };
}
