import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type App, environmentOf, ForecourtError } from '../../../kernel/index.js';
import { isFolder } from '../../../views/index.js';
import { mergeConfig } from '../../application/config/index.js';
import { type AppOptions, closeOnCrash, createApp } from '../../index.js';
import { importFile } from '../../kit/index.js';

const toPath = (root: string | URL): string => (String(root).startsWith('file:') ? fileURLToPath(root) : String(root));

/** Boots with crash reporting, so that a missing `await` gets a readable report, even during the boot. */
async function createWatchedApp(options: AppOptions): Promise<App> {
  const stopWatchingBoot = closeOnCrash({ close: () => Promise.resolve() });
  const app = await createApp(options).finally(stopWatchingBoot);
  closeOnCrash(app);
  return app;
}

/** The application that a command is about. It is found and booted only when the command asks. */
export class Project {
  /** As given by `--app` and `--env`. */
  readonly given: { readonly app?: string; readonly env?: string };
  #booted: Promise<App> | undefined;
  #print: ((output: string | Uint8Array, done: () => void) => unknown) | undefined;

  constructor(given: Project['given']) {
    this.given = given;
  }

  /** The application's folder, or the file whose default export is the options of `createApp`, if there is one. */
  find(): string | undefined {
    const usual = ['forecourt.config.ts', 'forecourt.config.js', 'forecourt.config.mjs', 'application'];
    const found = (this.given.app === undefined ? usual : [this.given.app]).find((it) => existsSync(it));
    return found === undefined ? undefined : resolve(found);
  }

  /** The result of `find()`. Throws if there is no application. */
  get location(): string {
    const found = this.find();
    if (found !== undefined) return found;
    const message = `There is no ${this.given.app ?? 'application folder or forecourt.config.ts'} in ${process.cwd()}. Go to the project's folder, or give --app.`;
    throw new ForecourtError('FOLDER_MISSING', message);
  }

  async options(): Promise<AppOptions & { env: string; root: string | undefined }> {
    const { location } = this;
    const own = isFolder(location)
      ? { root: location }
      : ((await importFile(location)).default as AppOptions | undefined);
    if (typeof own !== 'object' || !own || 'middleware' in own)
      throw new ForecourtError(
        'CONFIG_INVALID',
        `${location} has no options. Make those of createApp its default export.`,
      );
    const beside = join(dirname(location), 'application');
    const root = own.root === undefined ? (isFolder(beside) ? beside : undefined) : resolve(toPath(own.root));
    if (root !== undefined && !isFolder(root))
      throw new ForecourtError('FOLDER_MISSING', `There is no folder ${root}. Create it, or correct the path.`);
    return { ...own, root, env: environmentOf({ env: this.given.env ?? own.env }) };
  }

  /** Boots the application, once. `change` can alter the options first. */
  boot(change = (options: AppOptions): AppOptions => options): Promise<App> {
    return (this.#booted ??= this.options().then((options) => createWatchedApp(change(options))));
  }

  /** Boots with the application's standard output redirected to standard error, to keep the command's output clean. */
  async bootQuietly(change?: (options: AppOptions) => AppOptions): Promise<App> {
    const { stdout, stderr } = process;
    this.#print ??= stdout.write.bind(stdout);
    stdout.write = stderr.write.bind(stderr);
    return this.boot(change);
  }

  /** Boots without bootstrap steps, which may need tables that do not exist yet. */
  bootWithoutSteps(): Promise<App> {
    return this.bootQuietly((options) => ({ ...options, steps: [] }));
  }

  /** Boots for inspection, without writing to the application's log. `warn` gets the warnings instead. */
  bootUnlogged(warn: (message: string) => void = console.error, env?: string): Promise<App> {
    const destination = { write: (line: string) => warn((JSON.parse(line) as { msg: string }).msg) };
    const log = { level: 'warn', access: false, destination, writers: [] } as const;
    return this.bootQuietly((options) => ({
      ...options,
      env: env ?? options.env,
      config: mergeConfig(options.config, { resources: { log } }),
    }));
  }

  /** Writes to the real standard output. */
  print(output: string | Uint8Array): Promise<void> {
    const write = this.#print ?? process.stdout.write.bind(process.stdout);
    return new Promise((resolve) => write(output, () => resolve()));
  }

  /** Closes the application. It can then be booted again. */
  async close(): Promise<void> {
    const booted = this.#booted;
    this.#booted = undefined;
    await (await booted?.catch(() => undefined))?.close();
  }
}
