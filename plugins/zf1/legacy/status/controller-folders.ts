import { readdirSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { isFolder } from '../../../../views/index.js';
import type { GlobalGuards } from './guards.js';
import type { PhpApplication } from './php-application.js';
import type { Place } from './php-source.js';
import { isArray, textOf, type Value } from './php-values.js';
import type { Call } from './trace-listener.js';

export interface ControllerFolder {
  readonly module: string;
  readonly folder: string;
}

/** The folders of controllers: those of the config, and those that start-up code adds. */
export class ControllerFolders {
  /** The folders that only the PHP code names. */
  readonly added: (ControllerFolder & Place)[] = [];
  readonly #configured: readonly ControllerFolder[];
  readonly #php: PhpApplication;
  readonly #guards: GlobalGuards;
  #controllersName: string;
  #defaultModule = 'default';

  constructor(configured: readonly ControllerFolder[], php: PhpApplication, guards: GlobalGuards) {
    this.#configured = configured;
    this.#php = php;
    this.#guards = guards;
    this.#controllersName =
      textOf(php.setting('resources.frontController.moduleControllerDirectoryName')) || 'controllers';
  }

  get all(): ControllerFolder[] {
    return [...this.#configured, ...this.added];
  }

  /** Hears a call, which may be one of the front controller's settings for folders. */
  call({ name, args: [first, second], file, line }: Call): void {
    const add = (module: string, path: Value): void => this.#add(module, path, { file, line });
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

  #add(module: string, path: Value, at: Place): void {
    if (typeof path !== 'string' || !isAbsolute(path)) {
      const reason = 'names a folder of controllers that is known only at run time';
      return this.#guards.addUnknown(this.#php.idOfFile(at.file), at, reason);
    }
    const folder = resolve(path);
    if (!isFolder(folder) || this.all.some((it) => it.folder === folder)) return;
    this.added.push({ module: module.toLowerCase(), folder, ...at });
    this.#php.addClassFolder(dirname(folder));
  }
}
