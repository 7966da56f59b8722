import { delimiter, dirname, isAbsolute, resolve } from 'node:path';
import { Bootstraps } from './bootstraps.js';
import { type ControllerFolder, ControllerFolders } from './controller-folders.js';
import { GlobalGuards, unparsedGuard } from './guards.js';
import type { PhpApplication } from './php-application.js';
import { sameName } from './php-classes.js';
import { isFile } from './php-files.js';
import type { ParseFault, Place } from './php-source.js';
import { classOf, entriesOf, textOf, type Value } from './php-values.js';
import { Registrations } from './registrations.js';
import { CodeRoutes } from './routes.js';
import type { Call, TraceListener } from './trace-listener.js';
import { TraceLimit, Tracer } from './tracer.js';
import { unreachedGuards } from './unreached.js';

/** Something that the reader could not settle, and that is not counted as a guard. */
export interface Note extends Place {
  readonly message: string;
}

const publicFolders = ['../public', '../public_html', '../htdocs', '../html', '../www', '../web', '..', 'public'];
const classFolders = ['.', '../library', '../lib', '../src', '../models', '../vendor'];
const classPathSettings = ['includePaths', 'pluginPaths', 'resources.frontController.actionHelperPaths'];

/** Learns what a ZF1 application sets up before it dispatches, by following its start-up code in ZF1's order. */
export class Startup implements TraceListener {
  readonly guards = new GlobalGuards();
  readonly routes = new CodeRoutes();
  readonly folders: ControllerFolders;
  readonly notes: Note[] = [];
  readonly #php: PhpApplication;
  readonly #tracer: Tracer;
  readonly #registrations: Registrations;
  readonly #bootstraps: Bootstraps;

  constructor(php: PhpApplication, configuredFolders: readonly ControllerFolder[]) {
    const { guards, routes } = this;
    this.#php = php;
    this.#tracer = new Tracer(php.classes, this);
    this.#tracer.constants.set('APPLICATION_PATH', php.root);
    this.folders = new ControllerFolders(configuredFolders, php, guards);
    this.#registrations = new Registrations(php, guards);
    this.#bootstraps = new Bootstraps({ php, tracer: this.#tracer, guards, folders: this.folders, routes });
  }

  /** Reads the start-up code, and fills in the fields. */
  read(): this {
    const [php, tracer, registrations, bootstraps] = [this.#php, this.#tracer, this.#registrations, this.#bootstraps];
    const configured = classPathSettings.flatMap((key) => entriesOf(php.setting(key))).map(([, it]) => textOf(it));
    const modules = this.folders.all.map(({ folder }) => dirname(folder));
    for (const folder of [...classFolders, ...configured, ...modules]) php.addClassFolder(folder);
    registrations.readConfig('resources');
    for (const { module } of this.folders.all) registrations.readConfig(`${module}.resources`);

    const index = publicFolders.map((it) => resolve(php.root, it, 'index.php')).find(isFile);
    if (index) this.#withinLimits(index, () => tracer.file(index));
    this.#withinLimits(bootstraps.mainFile, () => bootstraps.followMain());
    // A plugin can register others, which this loop then reaches too.
    for (const registration of registrations.all) {
      registrations.addGuard(registration);
      this.#withinLimits(registration.at.file, () => tracer.remainingMethods(registration.instance, ['routeStartup']));
    }
    // After the plugins, as one of those can add modules.
    this.#withinLimits(bootstraps.mainFile, () => bootstraps.followModules());
    for (const registration of registrations.all) registrations.addGuard(registration);
    for (const guard of unreachedGuards(php, this.folders.all, tracer.visited)) this.guards.add(guard);
    return this;
  }

  unparsed(fault: ParseFault): void {
    this.guards.add(unparsedGuard(this.#php.idOfFile(fault.file), fault));
  }

  unknownInclude(place: Place): void {
    if (!this.notes.some(({ file, line }) => file === place.file && line === place.line))
      this.notes.push({ ...place, message: 'The file that is included here was not found, so it was not read.' });
  }

  call(call: Call): Value {
    const { name, receiver, args } = call;
    if (/^(bootstrap|run)$/.test(name) && sameName(classOf(receiver), 'Zend_Application')) {
      if (args.length === 0) this.#bootstraps.followMain();
      return receiver;
    }
    if (/^(_?bootstrap|registerpluginresource)$/.test(name)) {
      this.#bootstraps.followResources(receiver, args[0]);
      return receiver;
    }
    if (name === 'set_include_path')
      for (const folder of textOf(args[0])?.split(delimiter).filter(isAbsolute) ?? []) this.#php.addClassFolder(folder);
    this.folders.call(call);
    return this.#registrations.call(call) ?? this.routes.call(call);
  }

  #withinLimits(file: string | undefined, follow: () => unknown): void {
    try {
      follow();
    } catch (error) {
      if (!(error instanceof TraceLimit || error instanceof RangeError)) throw error;
      const place = { file: file ?? this.#php.root, line: 1 };
      this.guards.addUnknown(this.#php.idOfFile(place.file), place, 'runs more code than can be followed');
    }
  }
}
