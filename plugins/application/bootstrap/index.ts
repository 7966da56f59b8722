import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { asFunction, asValue } from 'awilix';
import {
  type App,
  createKernel,
  environmentOf,
  ForecourtError,
  type KernelOptions,
  type Plugin,
  type Services,
  suggest,
} from '../../../kernel/index.js';
import { toPath } from '../../../views/index.js';
import type { Config } from '../config/index.js';
import { readOnly } from '../config/secrets.js';
import { childOf, keyCounter, type Node, toPlain } from '../config/tree.js';
import { logOf, optionalService, StackIndex } from '../../kit/index.js';
import { standardPlugins } from '../../standard.js';
import { addDefaultPage } from './default-page.js';
import { findModuleFolders } from './module-folders.js';
import { ErrorPolicy } from './error-policy.js';
import { lastSectionWarnings, wrongLevelWarnings, otherSectionHint } from './config-hints.js';
import { type ModuleParts, Modules, toFolder } from './modules.js';
import { loadServices } from './packages.js';
import { Resources } from './resources.js';
import { type ConfigSources, loadSettings } from './settings.js';
import { assembleStack } from './stack.js';
import { loadSteps, runBootstrap } from './steps.js';
import { skipUnusableSwitches } from './unusable-options.js';
import { bootableStack } from './unusable-plugins.js';
import { translateZf1 } from './zf1.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** Adds modules, and folders of helpers, to the application. */
    modules: Modules;
    /** The merged config. It cannot be changed. */
    config: Config;
    /** `resources.frontController.params`. */
    invokeArgs: Readonly<Record<string, unknown>>;
    /** The folders of the application and its modules, in which plugins can look for files of their own. */
    'forecourt:moduleDirectories': readonly string[];
    /** The application's folder, if it has one. */
    'forecourt:root': string | undefined;
    /** Runs before the bootstrap steps, if it is registered. The test kit migrates its database there. */
    'forecourt:beforeSteps': (services: Services) => Promise<void>;
  }
}

export interface AppOptions
  extends Omit<KernelOptions, 'lazy'>,
    ConfigSources,
    Omit<ModuleParts, 'directory' | 'public'> {
  /** The application's folder. */
  root?: string | URL;
  /** Plugins to add to the standard stack. One with the name of a standard plugin replaces it. */
  plugins?: readonly Plugin[];
  /** Modules besides those in the `modules` folder. */
  modules?: Readonly<Record<string, ModuleParts>>;
  /** For a script: runs only these bootstrap steps and what they need. Such an app serves no requests. */
  steps?: readonly string[];
}

const optionNames =
  'root env config configFile constants services plugins modules controllers helpers viewHelpers views layouts maxPasses steps'.split(
    ' ',
  );

/** Plugins that deal with actions look them up in `postBoot`, but a script lacks the modules that plugins would add. */
function withoutModuleChecks(plugin: Plugin): Plugin {
  const hooks: Plugin['hooks'] = (...args) => {
    const own = plugin.hooks?.(...args) ?? {};
    const dealsWithActions = own.guard !== undefined || plugin.requires?.includes('dispatcher');
    return dealsWithActions ? { ...own, postBoot() {} } : own;
  };
  return { ...plugin, hooks };
}

/** The application's plugins may need steps that a script leaves out, so they only lend their services. */
function forScript(plugins: readonly Plugin[]): Plugin[] {
  const isStandard = ({ hooks }: Plugin): boolean => standardPlugins().some((standard) => standard.hooks === hooks);
  const closed: Plugin = {
    name: 'scriptOnly',
    stackIndex: Number.MIN_SAFE_INTEGER,
    hooks: () => ({
      routeStartup(exchange) {
        const error = new ForecourtError(
          'STEP_INVALID',
          'This app was booted for a script. To serve, leave out "steps".',
        );
        exchange.fail(error);
        exchange.escape(error);
      },
    }),
  };
  return [
    closed,
    ...plugins.map((plugin) =>
      isStandard(plugin) ? withoutModuleChecks(plugin) : { ...plugin, setup: undefined, hooks: undefined },
    ),
  ];
}

/** Stops the boot if `auth.protect` is set and no plugin enforces it. */
function checkIsEnforced({ plugins }: App, protect: Node | undefined): void {
  if (!protect?.value || plugins.enforces('authorize')) return;
  const message = `${protect.where()}: nothing enforces auth.protect. Enable the standard "auth", or rename your own plugin of that name.`;
  throw new ForecourtError('PLUGIN_MISSING', message);
}

/** Stops the boot if Forecourt serves pages of its own without an access check that the config may ask for. */
function checkIsGuarded({ plugins, container, services }: App, errorPolicy: ErrorPolicy): void {
  if (plugins.has('fallback')) errorPolicy.requireGuards('what "fallback" finds');
  const [ported] = container.hasRegistration('dispatcher') ? services.dispatcher.controllers : [];
  if (ported) errorPolicy.requireGuards(`the controller "${ported.module}/${ported.controller}"`);
}

/** Warns of plugins that name an unknown module. The module may be optional, so the boot goes on. */
function* unknownModuleWarnings({ plugins, container, services }: App): Generator<string> {
  if (!container.hasRegistration('dispatcher')) return;
  const { dispatcher } = services;
  for (const { name, modules = [] } of plugins.list()) {
    for (const module of modules.filter((it) => !dispatcher.hasModule(it))) {
      yield `"${name}" runs for the module "${module}", which does not exist. ${suggest(module, dispatcher.modules)}`;
    }
  }
}

/**
 * Boots an application on the standard stack.
 *
 * @example
 * const app = await createApp({ root: new URL('./application', import.meta.url) });
 * await app.listen({ port: 3000, host: '127.0.0.1' });
 */
export async function createApp(options: AppOptions = {}): Promise<App> {
  const unknown = Object.keys(options).find((name) => !optionNames.includes(name));
  if (unknown)
    throw new ForecourtError(
      'CONFIG_INVALID',
      `createApp has no option "${unknown}". ${suggest(unknown, optionNames)}`,
    );
  const { services: given = {}, plugins: inCode = [], modules = {}, steps: wanted, maxPasses } = options;
  if (wanted !== undefined && !Array.isArray(wanted))
    throw new ForecourtError('CONFIG_INVALID', "createApp's steps are not a list. Write steps: ['name'].");
  const root = options.root === undefined ? undefined : resolve(toFolder(options.root));
  const env = environmentOf(options);
  // There is no log yet.
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const errorPolicy = new ErrorPolicy();

  const settings = await loadSettings(root, env, options, warn, errorPolicy);
  const { tree, classes } = settings;
  const config = readOnly({ ...(toPlain(tree, keyCounter('the config')) as Config) });
  const resources = new Resources(tree);
  if (errorPolicy.isLenient) skipUnusableSwitches(resources, errorPolicy);
  const protect = resources.of('auth').get('protect');
  const front = translateZf1(tree, resources, root ?? '.', warn, errorPolicy);
  errorPolicy.waive(front.waived);
  const folders = findModuleFolders(root, front.moduleDirectories, front.controllerDirectories);
  const services = await loadServices(tree, root ?? '.', given, errorPolicy);
  const steps = await loadSteps(folders, root);
  const ownNames = [...Object.keys(services), ...steps.keys()];
  const stack = await assembleStack({
    env,
    root,
    inCode,
    folders,
    resources,
    front,
    classes,
    ownNames,
    warn,
    errorPolicy,
  });

  const directories = [root, ...[...folders, ...Object.values(modules)].map((it) => it.directory)].flatMap((it) =>
    it === undefined ? [] : resolve(toPath(it)),
  );
  const bootstrap: Plugin = {
    name: 'bootstrap',
    stackIndex: StackIndex.bootstrap,
    services: {
      config: asValue(config),
      invokeArgs: asValue(readOnly(front.params)),
      'forecourt:moduleDirectories': asValue([...new Set(directories)]),
      'forecourt:root': asValue(root),
      modules: asFunction((all: Services) => new Modules(all)).singleton(),
    },
    async setup(all) {
      await all.modules.addApplication({ root, folders, added: front.folders, own: options, modules });
      await optionalService(all, 'forecourt:beforeSteps')?.(all);
      await runBootstrap(steps, wanted, all, Object.keys(given));
    },
    hooks: () => ({
      postBoot(all) {
        checkIsEnforced(all.app, protect);
        checkIsGuarded(all.app, errorPolicy);
        // Before the ACL's checks, as a rule may name the error controller.
        addDefaultPage(all);
      },
      // For a controller that is added after the boot.
      ...(errorPolicy.lacksGuards && {
        guard: ({ request }) => errorPolicy.requireGuards(JSON.stringify(request.path)),
      }),
    }),
  };
  const boot = (chosen: readonly Plugin[]): Promise<App> => {
    const plugins = [bootstrap, ...(wanted ? forScript(chosen) : chosen)];
    return createKernel({ env, maxPasses, services, plugins, lazy: wanted !== undefined });
  };
  const explain = (error: unknown): never => {
    if (!(error instanceof ForecourtError)) throw error;
    const where = resources.locate(error);
    // A failed boot has no log, and a setting that was ignored may be the cause.
    const ignored = [...new Set(warnings)].slice(0, 5).map((it) => `Warning: ${it}`);
    const hints = [otherSectionHint(error, settings, env), ...ignored].filter(Boolean);
    if (!where && hints.length === 0) throw error;
    const message = [`${where ? `${where}: ` : ''}${error.detail}`, ...hints].join('\n');
    throw new ForecourtError(error.code, message, { cause: error.cause });
  };
  const app = await boot(stack)
    .catch(async (error: unknown) => {
      // The search boots several times, and a step must run only once.
      const repaired = errorPolicy.isLenient && steps.size === 0 && (await bootableStack(stack, boot, errorPolicy));
      if (!repaired) throw error;
      return boot(repaired);
    })
    .catch(explain);

  const hasPhpBootstrap = root !== undefined && existsSync(join(root, 'Bootstrap.php'));
  const isZf1 = errorPolicy.isLenient || hasPhpBootstrap || childOf(tree, 'bootstrap') !== undefined;
  warnings.push(
    ...errorPolicy.warnings,
    ...wrongLevelWarnings(tree, app.plugins.list(), isZf1),
    ...unknownModuleWarnings(app),
  );
  if (!isZf1) warnings.push(...lastSectionWarnings(settings, env));
  if (front.phpOnly.length > 0)
    logOf(app).info(
      `Only PHP can use these parts of the config, so they were left alone: ${front.phpOnly.join(', ')}.`,
    );
  for (const warning of new Set(warnings)) logOf(app).warn(warning);
  return app;
}

export { type Bootstrap, defineStep } from './steps.js';
export type { ModuleParts, Modules };
