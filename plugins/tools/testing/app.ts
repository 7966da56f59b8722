import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { asValue } from 'awilix';
import { type App, ForecourtError, type Registrations, suggest } from '../../../kernel/index.js';
import { mergeConfig } from '../../application/config/index.js';
import { type AppOptions, createApp, readApplication } from '../../index.js';
import type { SentMail } from '../../services/mail/index.js';
import { invalid } from './arguments.js';
import { type ClientOptions, createTestClient, type TestClient } from './client.js';
import { inMemoryServices, migratedDatabaseServices, tempFileConfig } from './overrides.js';
import type { LogLine } from './recorder.js';

export interface TestApp extends App {
  /** Returns a client for a new visitor, with cookies of its own. */
  client(options?: ClientOptions): TestClient;
  /** Every line that was logged since the boot began. */
  readonly logged: readonly LogLine[];
  /** The messages that the `mail` service was given, oldest first. None of them is delivered. */
  readonly outbox: SentMail[];
  /**
   * Boots the application again with other services, hands that app to `test`, and closes it afterwards. Singletons,
   * plugins and steps keep what they were built with, so only a new boot reaches them all. This app stays as it is.
   *
   * @example
   * await app.override({ mailer: asValue(fake) }, async (app) => {
   *   await app.client().post('/contact', { form: { text: 'Hello' } });
   * });
   */
  override<Result>(services: Registrations, test: (app: TestApp) => Result | Promise<Result>): Promise<Result>;
}

function explain(error: unknown): unknown {
  if (!(error instanceof ForecourtError) || error.code !== 'CONFIG_SECTION_MISSING') return error;
  if (!error.detail.includes('no section "testing"')) return error;
  const remedy =
    'Tests run in the environment "testing". Add that section, as in [testing : production], or pass "env".';
  return new ForecourtError('CONFIG_SECTION_MISSING', `${error.detail} ${remedy}`, { cause: error });
}

function overrideFor({ container }: App, options: AppOptions): TestApp['override'] {
  return async (services, test) => {
    if (typeof test !== 'function')
      throw invalid('override() has no test to run. Write override(services, (app) => …).');
    const unknown = Object.keys(services).find((name) => !container.hasRegistration(name));
    if (unknown !== undefined)
      throw invalid(
        `There is no service "${unknown}" to override. ${suggest(unknown, Object.keys(container.registrations))}`,
      );
    const app = await createTestApp({ ...options, services: { ...options.services, ...services } });
    try {
      return await test(app);
    } finally {
      await app.close();
    }
  };
}

/**
 * Boots an application for tests: in the environment `testing`, with its sessions and its log in memory.
 *
 * @example
 * const app = await createTestApp({ root: new URL('../application', import.meta.url) });
 * assert.equal((await app.client().get('/')).action, 'default/index/index');
 * await app.close();
 */
export async function createTestApp(options: AppOptions = {}): Promise<TestApp> {
  const env = options.env || 'testing';
  const logged: LogLine[] = [];
  const outbox: SentMail[] = [];
  let folder: string | undefined;
  const tempFolder = (): string => (folder ??= mkdtempSync(join(tmpdir(), 'forecourt-test-')));
  const removeTempFolder = (): void => void (folder && rmSync(folder, { recursive: true, force: true }));
  try {
    const application = await readApplication({ ...options, env });
    const config = mergeConfig(options.config, tempFileConfig(application, tempFolder));
    const services = {
      ...inMemoryServices(application, logged),
      ...migratedDatabaseServices(tempFolder),
      'forecourt:outbox': asValue(outbox),
      ...options.services,
    };
    const app = await createApp({ ...options, env, config, services });
    const close = app.close.bind(app);
    return Object.assign(app, {
      logged,
      outbox,
      client: (settings?: ClientOptions) => createTestClient(app, settings),
      override: overrideFor(app, options),
      close: (...settings: Parameters<App['close']>) => close(...settings).finally(removeTempFolder),
    });
  } catch (error) {
    removeTempFolder();
    throw explain(error);
  }
}
