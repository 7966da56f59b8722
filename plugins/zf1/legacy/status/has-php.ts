import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from '../../../../kernel/index.js';
import { isFolder } from '../../../../views/index.js';

const holdsPhp = (folder: string, recursive: boolean): boolean =>
  isFolder(folder) && readdirSync(folder, { recursive, encoding: 'utf8' }).some((name) => name.endsWith('.php'));

/** Whether an application may have PHP to read. It only lists a few folders, so that other projects pay nothing. */
export function mayHavePhp({ services, plugins }: App): boolean {
  const root = services['forecourt:root'];
  if (root === undefined) return false;
  const keys = [...Object.keys(services.config), ...Object.keys(services.config.resources ?? {})];
  if (plugins.has('legacy') || keys.some((key) => /^(bootstrap|frontController)$/i.test(key))) return true;
  const { controllerDirectoryName } = services.dispatcher.settings;
  return (
    existsSync(join(root, '../public/index.php')) ||
    services['forecourt:moduleDirectories'].some(
      (it) => holdsPhp(it, false) || holdsPhp(join(it, controllerDirectoryName), true),
    )
  );
}
