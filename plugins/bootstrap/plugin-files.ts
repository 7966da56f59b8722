import { join } from 'node:path';
import { ForecourtError, type Plugin } from '../../kernel/index.js';
import { load, sourcesIn } from './files.js';
import { moduleFolders } from './modules.js';

async function pluginsIn(directory: string, module?: string): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const source of sourcesIn(join(directory, 'plugins'))) {
    const exported = (await load(source)).default;
    const isFactory = typeof exported === 'function' && !/^class\b/.test(String(exported));
    const plugin = (isFactory ? (exported as () => unknown)() : exported) as Plugin | undefined;
    if (typeof plugin !== 'object' || typeof plugin?.name !== 'string') {
      const message = `${source.path} has no plugin. Make definePlugin({ … }) its default export, or move the file.`;
      throw new ForecourtError('PLUGIN_INVALID', message);
    }
    plugins.push(module === undefined ? plugin : { ...plugin, modules: plugin.modules ?? [module] });
  }
  return plugins;
}

/** The plugins in the application's `plugins` folder, then each module's, which run for that module only. */
export async function loadPluginFiles(root: string): Promise<Plugin[]> {
  const plugins = await pluginsIn(root);
  for (const [module, directory] of moduleFolders(root)) plugins.push(...(await pluginsIn(directory, module)));
  return plugins;
}
