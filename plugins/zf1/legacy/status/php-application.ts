import { dirname, relative, resolve, sep } from 'node:path';
import type { ApplicationInfo } from '../../../index.js';
import type { PhpClasses } from './php-classes.js';
import type { Place } from './php-source.js';
import { fromConfig, Instance, type Value } from './php-values.js';
import { isZendClass } from './zend-classes.js';

/** A ZF1 application's config and classes, as its start-up code sees them. */
export class PhpApplication {
  readonly #info: ApplicationInfo;

  constructor(
    info: ApplicationInfo,
    /** `APPLICATION_PATH`. */
    readonly root: string,
    readonly classes: PhpClasses,
  ) {
    this.#info = info;
  }

  setting(key: string): Value {
    return fromConfig(this.#info.setting(key)?.value);
  }

  placeOfSetting(key: string): Place {
    const [, file = 'the config', line = 0] = /^(.*?)(?::(\d+))?$/.exec(this.#info.locate(key) ?? '') ?? [];
    return { file, line: Number(line) };
  }

  addClassFolder(folder: string | undefined): void {
    if (folder) this.classes.addFolder(resolve(this.root, folder));
  }

  /** A file's name in `waive[]`. It always has a slash, which tells it from a config key. */
  idOfFile(file: string): string {
    const path = relative(dirname(this.root), file).replaceAll(sep, '/');
    return path.includes('/') ? path : `./${path}`;
  }

  /** Finds a class as ZF1's plugin loader does, by the last prefix that has it. One whose file cannot be parsed counts. */
  findPrefixed(prefixes: readonly string[], name: string, at: Place): Instance | undefined {
    for (const prefix of prefixes.toReversed()) {
      const className = prefix ? `${prefix.replace(/[_\\]$/, '')}${prefix.includes('\\') ? '\\' : '_'}${name}` : name;
      if (isZendClass(className)) continue;
      const found = this.classes.find(className, at);
      const isMissing = 'reason' in found && found.file === at.file;
      if (!isMissing) return new Instance(found.name, [], at);
    }
    return undefined;
  }
}
