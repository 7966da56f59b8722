import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as liquidjs from 'liquidjs';
import { toHtml } from './markup.js';

// The path is right both from views/ and from the bundle's chunks/, which is beside it.
const builtInFolder = new URL('../views/templates/', import.meta.url);

/** One instance for each folder of templates. They hold parsed files, and nothing of any application. */
const instances = new Map<string, liquidjs.Liquid>();

function createLiquid(root: string): liquidjs.Liquid {
  // Loaded on first use, and synchronously, because an `error` listener cannot wait.
  const { Liquid } = createRequire(import.meta.url)('liquidjs') as typeof liquidjs;
  const liquid = new Liquid({ root, extname: '.liquid', cache: true, strictFilters: true, outputEscape: toHtml });
  // liquidjs does not escape what these two tags print.
  delete liquid.tags.echo;
  delete liquid.tags.cycle;
  return liquid;
}

/**
 * Renders a Liquid file that ships with a plugin, without the application's engine, template paths or helpers.
 * Output is escaped, except for `Markup`. Partials and layouts are named from the file's folder, and each file is
 * read once. Throws if the template is missing or broken.
 *
 * @param template A file URL. A relative one names a built-in template, such as `error.liquid`.
 * @example
 * response.body = renderStandalone(new URL('./templates/status.liquid', import.meta.url), { jobs });
 */
export function renderStandalone(template: URL | string, variables: object = {}): string {
  const file = fileURLToPath(new URL(template, builtInFolder));
  const folder = dirname(file);
  const liquid = instances.get(folder) ?? createLiquid(folder);
  instances.set(folder, liquid);
  return liquid.renderFileSync(file, { ...variables }) as string;
}
