import { join } from 'node:path';
import { ForecourtError, type Plugin } from '../../kernel/index.js';
import { foldersIn, load, type SourceFile, sourcesIn } from './files.js';
import { moduleFolders } from './modules.js';

/** A plugin is a file, or a folder with an index file. */
function pluginSources(folder: string): SourceFile[] {
  const indexes = foldersIn(folder).flatMap((name) =>
    sourcesIn(join(folder, name)).filter((it) => it.name === 'index'),
  );
  return [...sourcesIn(folder), ...indexes].sort((a, b) => (a.path < b.path ? -1 : 1));
}

async function pluginsIn(directory: string, module?: string): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const source of pluginSources(join(directory, 'plugins'))) {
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
