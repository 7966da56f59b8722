import { dirname, join, resolve } from 'node:path';
import type { ControllerFolders } from './controller-folders.js';
import type { GlobalGuards } from './guards.js';
import type { PhpApplication } from './php-application.js';
import { effectiveMethods, type Lineage, methodNamed, sameName } from './php-classes.js';
import { isFile } from './php-files.js';
import { entriesOf, Instance, textOf, type Value } from './php-values.js';
import type { CodeRoutes } from './routes.js';
import type { Tracer } from './tracer.js';

interface Parts {
  readonly php: PhpApplication;
  readonly tracer: Tracer;
  readonly guards: GlobalGuards;
  readonly folders: ControllerFolders;
  readonly routes: CodeRoutes;
}

/** Follows an application's bootstraps and their resources, each once and in ZF1's order. */
export class Bootstraps {
  /** The file of the application's own bootstrap. */
  readonly mainFile: string | undefined;
  readonly #parts: Parts;
  /** The resources that have run, by bootstrap. */
  readonly #done = new Map<Instance, Set<string>>();
  readonly #followedFiles = new Set<string>();
  #main: Instance | undefined;

  constructor(parts: Parts) {
    const { php } = parts;
    const configured = textOf(php.setting('bootstrap.path') ?? php.setting('bootstrap'));
    const files = [configured, 'Bootstrap.php', 'bootstrap.php'].flatMap((it) => (it ? resolve(php.root, it) : []));
    this.mainFile = files.find(isFile);
    this.#parts = parts;
  }

  followMain(): void {
    const { php, guards } = this.#parts;
    const path = textOf(php.setting('bootstrap.path'));
    if (path && !isFile(resolve(php.root, path)))
      guards.addUnknown(php.idOfFile(resolve(php.root, path)), php.placeOfSetting('bootstrap.path'), 'was not found');
    if (this.mainFile) this.#follow(this.mainFile, 'resources');
    if (this.#main) return;
    // ZF1 has a bootstrap of its own for an application without one.
    this.#main = new Instance('Zend_Application_Bootstrap_Bootstrap', [], { file: php.root, line: 1 });
    this.#done.set(this.#main, new Set());
    for (const [name] of entriesOf(php.setting('resources'))) this.#runResource(this.#main, name);
  }

  /** ZF1 runs every module's bootstrap on every request, whichever module the request is for. */
  followModules(): void {
    for (const { module, folder } of this.#parts.folders.all) {
      const file = join(dirname(folder), 'Bootstrap.php');
      if (isFile(file) && file !== this.mainFile) this.#follow(file, `${module}.resources`);
    }
  }

  /** Follows `$receiver->bootstrap($names)`. A receiver that is not known is taken to be the main bootstrap. */
  followResources(receiver: Value, names: Value): void {
    const bootstrap = receiver instanceof Instance && this.#done.has(receiver) ? receiver : this.#main;
    if (bootstrap) for (const [, name] of entriesOf(names)) this.#runResource(bootstrap, textOf(name) ?? '');
  }

  /** Follows a bootstrap as ZF1 runs it: its `_init` methods as they are written, then the config below `resources`. */
  #follow(file: string, resources: string): void {
    const { php, tracer } = this.#parts;
    if (this.#followedFiles.has(file)) return;
    this.#followedFiles.add(file);
    if (!tracer.visited.has(file)) tracer.file(file);
    const isMain = resources === 'resources';
    const declared = php.classes.declaredIn(file);
    const wanted = (isMain && textOf(php.setting('bootstrap.class'))) || '';
    const declaration =
      declared.find((it) => sameName(it.name, wanted)) ??
      declared.findLast((it) => /Bootstrap$/i.test(it.name)) ??
      declared.at(-1);
    if (!declaration) return;
    const bootstrap = new Instance(declaration.name, [], declaration, declaration);
    if (isMain) this.#main = bootstrap;
    this.#done.set(bootstrap, new Set());
    const lineage = php.classes.lineageOfObject(bootstrap);
    this.#guardUnread(lineage);
    const construct = methodNamed(lineage, '__construct');
    if (construct) tracer.method(construct, bootstrap);
    for (const { name } of effectiveMethods(lineage))
      if (/^_init./.test(name)) this.#runResource(bootstrap, name.slice('_init'.length));
    for (const [name] of entriesOf(php.setting(resources))) this.#runResource(bootstrap, name);
    tracer.remainingMethods(bootstrap, ['_bootstrap', 'bootstrap', 'run']);
  }

  #runResource(bootstrap: Instance, name: string): void {
    const { php, tracer, routes } = this.#parts;
    const done = this.#done.get(bootstrap);
    const key = name.toLowerCase();
    if (!done || done.has(key)) return;
    done.add(key);
    const method = methodNamed(php.classes.lineageOfObject(bootstrap), `_init${name}`);
    if (method) return void tracer.method(method, bootstrap, []);

    const prefixes = entriesOf(php.setting('pluginPaths')).map(([prefix]) => prefix);
    // A resource can also be named by its whole class.
    if (/[_\\]/.test(name)) prefixes.push('');
    const resource = php.findPrefixed(prefixes, name, php.placeOfSetting(`resources.${name}`));
    if (key === 'router' && bootstrap === this.#main) routes.passConfig();
    if (key === 'modules') this.followModules();
    if (!resource) return;
    this.#guardUnread(php.classes.lineageOfObject(resource));
    tracer.remainingMethods(resource, ['init']);
  }

  #guardUnread({ unread }: Lineage): void {
    for (const it of unread) this.#parts.guards.addUnknown(it.name, it, it.reason);
  }
}
