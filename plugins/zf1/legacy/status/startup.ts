import { readdirSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { isFolder } from '../../../../views/index.js';
import type { ApplicationInfo } from '../../../index.js';
import { type Guard, hookOf, unknownGuard } from './guards.js';
import { effectiveMethods, isZendClass, type PhpClasses, runningMethods, sameName } from './php-classes.js';
import { isFile, searchableText } from './php-files.js';
import { child, children, descendants, nameOf, type PhpFile, type Place, placeOf } from './php-source.js';
import {
  alternativesOf,
  entriesOf,
  fromConfig,
  Instance,
  isArray,
  optionOf,
  textOf,
  type Value,
} from './php-values.js';
import { CodeRoutes } from './routes.js';
import { type Call, TraceLimit, type TraceListener, Tracer } from './tracer.js';

export interface ControllerFolder {
  readonly module: string;
  readonly folder: string;
}

/** Something that the reader could not settle, and that is not counted as a guard. */
export interface Note extends Place {
  readonly message: string;
}

const hookNames = {
  plugin: [
    'routeStartup',
    'routeShutdown',
    'dispatchLoopStartup',
    'preDispatch',
    'postDispatch',
    'dispatchLoopShutdown',
  ],
  helper: ['init', 'preDispatch', 'postDispatch'],
};
const publicFolders = ['../public', '../public_html', '../htdocs', '../html', '../www', '../web', '..', 'public'];
const classFolders = ['.', '../library', '../lib', '../src', '../models', '../vendor'];

/** Learns what a ZF1 application sets up before it dispatches, by following its start-up code in ZF1's order. */
export class Startup implements TraceListener {
  /** What runs around every action, by id. */
  readonly guards = new Map<string, Guard>();
  readonly routes = new CodeRoutes();
  /** The folders of controllers that only the PHP code names. */
  readonly addedFolders: (ControllerFolder & Place)[] = [];
  readonly notes: Note[] = [];
  readonly #application: ApplicationInfo;
  readonly #root: string;
  readonly #folders: readonly ControllerFolder[];
  readonly #classes: PhpClasses;
  readonly #tracer: Tracer;
  readonly #registered: { kind: 'plugin' | 'helper'; instance: Instance; at: Place; id: string; isListed?: boolean }[] =
    [];
  readonly #helperPrefixes: string[] = [];
  /** The resources that have run, by bootstrap. */
  readonly #done = new Map<Instance, Set<string>>();
  readonly #bootstrapFiles = new Set<string>();
  #controllersName: string;
  #defaultModule = 'default';
  #main: Instance | undefined;

  constructor(application: ApplicationInfo, root: string, folders: readonly ControllerFolder[], classes: PhpClasses) {
    this.#application = application;
    this.#root = root;
    this.#folders = folders;
    this.#classes = classes;
    this.#tracer = new Tracer(classes, this);
    this.#tracer.constants.set('APPLICATION_PATH', root);
    this.#controllersName =
      textOf(this.#setting('resources.frontController.moduleControllerDirectoryName')) || 'controllers';
  }

  /** Reads the start-up code, and fills in the fields. */
  read(): this {
    const helperPaths = entriesOf(this.#setting('resources.frontController.actionHelperPaths'));
    const configured = [
      ...entriesOf(this.#setting('includePaths')),
      ...entriesOf(this.#setting('pluginPaths')),
      ...helperPaths,
    ];
    for (const folder of [...classFolders, ...configured.map(([, it]) => textOf(it))]) this.#addClassFolder(folder);
    for (const { folder } of this.#folders) this.#addClassFolder(dirname(folder));
    this.#helperPrefixes.push(...helperPaths.map(([prefix]) => prefix));
    this.#registerConfigured('resources');
    for (const { module } of this.#folders) this.#registerConfigured(`${module}.resources`);

    const index = publicFolders.map((it) => resolve(this.#root, it, 'index.php')).find(isFile);
    this.#withinLimits(index, () => index && this.#tracer.file(index));
    this.#withinLimits(this.#bootstrapFile, () => this.#bootstrapApplication());
    // A plugin can register others, which this loop then reaches too.
    for (const { kind, instance, at, id, isListed } of this.#registered) {
      this.#addGuard(kind, instance, at, id, isListed);
      this.#withinLimits(at.file, () => this.#followRest(instance, ['routeStartup']));
    }
    this.#withinLimits(this.#bootstrapFile, () => this.#bootstrapModules());
    for (const { kind, instance, at, id } of this.#registered) this.#addGuard(kind, instance, at, id);
    this.#addUnreached();
    return this;
  }

  unparsed(fault: NonNullable<PhpFile['fault']>): void {
    this.#add(unknownGuard(this.#fileId(fault.file), { ...fault, reason: `cannot be parsed: ${fault.reason}` }));
  }

  unknownInclude(place: Place): void {
    if (!this.notes.some(({ file, line }) => file === place.file && line === place.line))
      this.notes.push({ ...place, message: 'The file that is included here was not found, so it was not read.' });
  }

  call(call: Call): Value {
    const { name, receiver, args } = call;
    const [first, second] = args;
    const className = receiver instanceof Instance ? receiver.className : (textOf(receiver) ?? '');
    const isBroker = /HelperBroker$/i.test(className);
    if (name === 'registerplugin') this.#register('plugin', first, call);
    else if (name === 'addhelper' && (isBroker || !className)) this.#register('helper', first, call);
    else if (name === 'getstack' && isBroker)
      return new Instance('Zend_Controller_Action_HelperBroker_PriorityStack', [], call);
    else if (/^(push|offsetset)$/.test(name) && /_PriorityStack$/.test(className))
      this.#register('helper', args.at(-1), call);
    else if (name === 'getstatichelper') return this.#loadHelper(first, call);
    else if (isBroker && /^add(path|prefix)$/.test(name)) {
      this.#helperPrefixes.push(textOf(name === 'addpath' ? second : first) ?? '');
      if (name === 'addpath') this.#addClassFolder(textOf(first));
    } else if (name === 'startmvc') this.#registerLayoutClasses(first, call);
    else if (name === 'set_include_path')
      textOf(first)
        ?.split(delimiter)
        .filter(isAbsolute)
        .forEach((it) => this.#addClassFolder(it));
    else if (/^(bootstrap|run)$/.test(name) && sameName(className, 'Zend_Application')) {
      if (args.length === 0) this.#bootstrapApplication();
      return receiver;
    } else if (/^_?bootstrap$|^registerpluginresource$/.test(name)) {
      const bootstrap = receiver instanceof Instance && this.#done.has(receiver) ? receiver : this.#main;
      for (const [, resource] of entriesOf(first)) if (bootstrap) this.#runResource(bootstrap, textOf(resource) ?? '');
      return receiver;
    } else this.#configureFolders(call);
    return this.routes.call(call);
  }

  get #bootstrapFile(): string | undefined {
    const configured = textOf(this.#setting('bootstrap.path') ?? this.#setting('bootstrap'));
    const files = [configured, 'Bootstrap.php', 'bootstrap.php'].flatMap((it) => (it ? resolve(this.#root, it) : []));
    return files.find(isFile);
  }

  #setting(key: string): Value {
    return fromConfig(this.#application.setting(key)?.value);
  }

  #placeOfSetting(key: string): Place {
    const [, file = 'the config', line = 0] = /^(.*?)(?::(\d+))?$/.exec(this.#application.locate(key) ?? '') ?? [];
    return { file, line: Number(line) };
  }

  #addClassFolder(folder: string | undefined): void {
    if (folder) this.#classes.addFolder(resolve(this.#root, folder));
  }

  #fileId(file: string): string {
    const path = relative(dirname(this.#root), file).replaceAll(sep, '/');
    return path.includes('/') ? path : `./${path}`;
  }

  #add(guard: Guard): void {
    if (!this.guards.has(guard.id.toLowerCase())) this.guards.set(guard.id.toLowerCase(), guard);
  }

  #withinLimits(file: string | undefined, follow: () => unknown): void {
    try {
      follow();
    } catch (error) {
      if (!(error instanceof TraceLimit || error instanceof RangeError)) throw error;
      const place = { file: file ?? this.#root, line: 1 };
      this.#add(unknownGuard(this.#fileId(place.file), { ...place, reason: 'runs more code than can be followed' }));
    }
  }

  #registerConfigured(resources: string): void {
    const key = `${resources}.frontController.plugins`;
    for (const [slot, entry] of entriesOf(this.#setting(key))) {
      const id = textOf(optionOf(entry, 'class') ?? entry);
      const at = this.#placeOfSetting(slot ? `${key}.${slot}` : key);
      if (id)
        this.#registered.push({
          kind: 'plugin',
          instance: new Instance(id, [], at),
          at,
          id,
          isListed: resources === 'resources',
        });
    }
    this.#registerLayoutClasses(this.#setting(`${resources}.layout`), this.#placeOfSetting(`${resources}.layout`));
  }

  #registerLayoutClasses(options: Value, at: Place): void {
    for (const kind of ['plugin', 'helper'] as const) {
      const id = textOf(optionOf(options, `${kind}Class`));
      if (id) this.#registered.push({ kind, instance: new Instance(id, [], at), at, id });
    }
  }

  #register(kind: 'plugin' | 'helper', value: Value, call: Call): void {
    const { within } = call;
    const caller = within?.owner.name ? `${within.owner.name}::${within.name}` : this.#fileId(call.file);
    for (const instance of alternativesOf(value)) {
      if (instance instanceof Instance)
        this.#registered.push({ kind, instance, at: call, id: instance.className || caller });
      else if (instance !== null)
        this.#add(
          unknownGuard(caller, { ...call, reason: `registers a ${kind} whose class is known only at run time` }),
        );
    }
  }

  /** Asking the broker for a helper also registers its hooks. */
  #loadHelper(name: Value, call: Call): Value {
    for (const prefix of this.#helperPrefixes.toReversed()) {
      const found = this.#findPrefixed(prefix, textOf(name) ?? '', call);
      if (!found) continue;
      this.#register('helper', found, call);
      return found;
    }
    return new Instance(`Zend_Controller_Action_Helper_${textOf(name)}`, [], call);
  }

  /** Finds a class as ZF1's plugin loader does. One whose file cannot be parsed counts as found. */
  #findPrefixed(prefix: string, name: string, at: Place): Instance | undefined {
    const className = prefix ? `${prefix.replace(/[_\\]$/, '')}${prefix.includes('\\') ? '\\' : '_'}${name}` : name;
    if (isZendClass(className)) return undefined;
    const found = this.#classes.find(className, at);
    return 'reason' in found && found.file === at.file ? undefined : new Instance(found.name, [], at);
  }

  #addGuard(
    kind: 'plugin' | 'helper',
    instance: Instance,
    { file, line }: Place,
    id: string,
    isListed?: boolean,
  ): void {
    if (isZendClass(id)) return;
    const lineage = this.#tracer.lineageOf(instance);
    const hooks = hookNames[kind].flatMap((name) => runningMethods(lineage, name)).map(hookOf);
    const [unread] = lineage.unread;
    const reason =
      unread && (unread.name === id ? unread.reason : `inherits from ${unread.name}, which ${unread.reason}`);
    if (hooks.length > 0 || reason || isListed) this.#add({ id, kind, file, line, hooks, reason, isListed });
  }

  #configureFolders({ name, args: [first, second], file, line }: Call): void {
    const add = (module: string, path: Value): void => {
      if (typeof path !== 'string' || !isAbsolute(path)) {
        const reason = 'names a folder of controllers that is known only at run time';
        return this.#add(unknownGuard(this.#fileId(file), { file, line, reason }));
      }
      const folder = resolve(path);
      if (!isFolder(folder) || [...this.#folders, ...this.addedFolders].some((it) => it.folder === folder)) return;
      this.addedFolders.push({ module: module.toLowerCase(), folder, file, line });
      this.#addClassFolder(dirname(folder));
    };
    if (name === 'setmodulecontrollerdirectoryname') this.#controllersName = textOf(first) ?? this.#controllersName;
    else if (name === 'setdefaultmodule') this.#defaultModule = textOf(first) ?? this.#defaultModule;
    else if (name === 'addcontrollerdirectory' || name === 'setcontrollerdirectory') {
      if (isArray(first)) for (const [module, path] of first) add(module, path);
      else add(textOf(second) || this.#defaultModule, first);
    } else if (name === 'addmoduledirectory') {
      if (typeof first !== 'string' || !isAbsolute(first)) return add('', first);
      for (const module of isFolder(first) ? readdirSync(first).sort() : [])
        add(module, join(first, module, this.#controllersName));
    }
  }

  #bootstrapApplication(): void {
    const file = this.#bootstrapFile;
    const configured = textOf(this.#setting('bootstrap.path'));
    if (configured && !isFile(resolve(this.#root, configured)))
      this.#add(
        unknownGuard(this.#fileId(resolve(this.#root, configured)), {
          ...this.#placeOfSetting('bootstrap.path'),
          reason: 'was not found',
        }),
      );
    if (file) this.#bootstrap(file, 'resources');
    if (this.#main) return;
    // ZF1 has a bootstrap of its own for an application without one.
    this.#main = new Instance('Zend_Application_Bootstrap_Bootstrap', [], { file: this.#root, line: 1 });
    this.#done.set(this.#main, new Set());
    for (const [name] of entriesOf(this.#setting('resources'))) this.#runResource(this.#main, name);
  }

  /** ZF1 runs every module's bootstrap on every request, whichever module the request is for. */
  #bootstrapModules(): void {
    for (const { module, folder } of [...this.#folders, ...this.addedFolders]) {
      const file = join(dirname(folder), 'Bootstrap.php');
      if (isFile(file) && file !== this.#bootstrapFile) this.#bootstrap(file, `${module}.resources`);
    }
  }

  /** Follows a bootstrap as ZF1 runs it: its `_init` methods as they are written, then the resources of the config. */
  #bootstrap(file: string, resources: string): void {
    if (this.#bootstrapFiles.has(file)) return;
    this.#bootstrapFiles.add(file);
    if (!this.#tracer.visited.has(file)) this.#tracer.file(file);
    const declared = this.#classes.declaredIn(file);
    const wanted = (resources === 'resources' && textOf(this.#setting('bootstrap.class'))) || '';
    const declaration =
      declared.find((it) => sameName(it.name, wanted)) ??
      declared.findLast((it) => /Bootstrap$/i.test(it.name)) ??
      declared.at(-1);
    if (!declaration) return;
    const bootstrap = new Instance(declaration.name, [], declaration, declaration);
    if (resources === 'resources') this.#main = bootstrap;
    this.#done.set(bootstrap, new Set());
    const methods = effectiveMethods(this.#lineageOrGuard(bootstrap));
    const construct = methods.find((it) => sameName(it.name, '__construct'));
    if (construct) this.#tracer.method(construct, bootstrap);
    for (const { name } of methods.filter((it) => /^_init./.test(it.name))) this.#runResource(bootstrap, name.slice(5));
    for (const [name] of entriesOf(this.#setting(resources))) this.#runResource(bootstrap, name);
    this.#followRest(bootstrap, ['_bootstrap', 'bootstrap', 'run']);
  }

  #runResource(bootstrap: Instance, name: string): void {
    const done = this.#done.get(bootstrap);
    const key = name.toLowerCase();
    if (!done || done.has(key)) return;
    done.add(key);
    const method = this.#tracer.lineageOf(bootstrap).methods.find((it) => sameName(it.name, `_init${name}`));
    if (method) return void this.#tracer.method(method, bootstrap, []);

    const prefixes = [
      ...entriesOf(this.#setting('pluginPaths')).map(([prefix]) => prefix),
      ...(/[_\\]/.test(name) ? [''] : []),
    ];
    const at = this.#placeOfSetting(`resources.${name}`);
    const resource = prefixes.map((prefix) => this.#findPrefixed(prefix, name, at)).findLast(Boolean);
    if (key === 'router' && bootstrap === this.#main) this.routes.passConfig();
    if (key === 'modules') this.#bootstrapModules();
    if (!resource) return;
    this.#lineageOrGuard(resource);
    this.#followRest(resource, ['init']);
  }

  #lineageOrGuard(instance: Instance): ReturnType<Tracer['lineageOf']> {
    const lineage = this.#tracer.lineageOf(instance);
    for (const unread of lineage.unread) this.#add(unknownGuard(unread.name, unread));
    return lineage;
  }

  /** Follows the methods that ZF1 calls. Then the others, as code may call them in a way that cannot be followed. */
  #followRest(instance: Instance, called: readonly string[]): void {
    const methods = effectiveMethods(this.#tracer.lineageOf(instance));
    const follow = (method: (typeof methods)[number]): void => {
      if (!this.#tracer.visited.has(method.node)) this.#tracer.method(method, instance);
    };
    methods.filter((it) => called.some((name) => sameName(it.name, name))).forEach(follow);
    this.#tracer.conditionally(() => methods.forEach(follow));
  }

  /** Counts registrations in the application's own code that the start-up code was not seen to reach, as it still may. */
  #addUnreached(): void {
    const folders = [...this.#folders, ...this.addedFolders];
    const isController = (file: string): boolean =>
      file.endsWith('Controller.php') && folders.some(({ folder }) => file.startsWith(folder + sep));
    const isVendor = (file: string): boolean => relative(this.#root, file).split(sep).includes('vendor');
    for (const file of this.#classes.paths.filter((it) => !isVendor(it) && !isController(it))) {
      const text = searchableText(file);
      if (!/registerPlugin|HelperBroker::addHelper/i.test(text) || !/Zend_|front/i.test(text)) continue;
      for (const { name: owner, node, names } of this.#classes.declaredIn(file)) {
        for (const method of children(node, 'body').filter((it) => !this.#tracer.visited.has(it))) {
          for (const call of descendants(method)) {
            const name = call.kind === 'call' ? nameOf(child(call, 'what')?.offset) : '';
            if (!/^(registerPlugin|addHelper)$/i.test(name)) continue;
            const reason = `calls ${name}(), though no start-up code was seen to reach it`;
            this.#add(unknownGuard(`${owner}::${nameOf(method)}`, { ...placeOf(call, names), reason }));
          }
        }
      }
    }
  }
}
