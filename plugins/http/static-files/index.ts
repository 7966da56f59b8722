import { asValue } from 'awilix';
import * as z from 'zod';
import { sendFile } from '../../../helpers/index.js';
import { definePlugin, type Exchange, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { hasAccessRule } from './htaccess.js';
import { choosePrecompressed } from './precompressed.js';
import { PublicFiles } from './public-files.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The folders that are served as static files. */
    publicFiles: PublicFiles;
  }
}

/** Options of the `staticFiles` plugin. */
export interface StaticFilesOptions {
  /** The folder to serve. With `createApp`, the default is `public` beside the application's folder. */
  root?: string | URL;
  /** For how many seconds browsers may keep a file without asking again. 0 by default. */
  maxAge?: number;
  /** Also serves symbolic links that point outside the folder. Off by default. */
  followSymlinks?: boolean;
}

const options = z.strictObject({
  root: option.folder.optional(),
  maxAge: option.integer.pipe(z.number().nonnegative()).default(0),
  followSymlinks: option.flag.default(false),
});

async function serve(exchange: Exchange, files: PublicFiles, maxAge: number): Promise<void> {
  const { request, response } = exchange;
  const { plugins } = exchange.services.app;
  const file = await files.find(request.path);
  if (file === undefined) return;
  // Leave a restricted file to the PHP site's server, which can apply the .htaccess rule.
  const isRestricted = async (path: string): Promise<boolean> => plugins.has('legacy') && hasAccessRule(path);
  if (await isRestricted(file)) return;
  // A URL with the file's current hash can be cached for ever.
  const version = /(?:^|&)v=(\w+)/.exec(request.queryString)?.[1];
  const immutable = version !== undefined && version === (await files.hashOf(request.path));
  const isServed = async (suffix: string): Promise<boolean> =>
    (await files.find(request.path, suffix)) === file + suffix && !(await isRestricted(file + suffix));
  const copy = plugins.has('compression') ? await choosePrecompressed(exchange, file, isServed) : undefined;
  // The file may have gone since it was found.
  if (await sendFile(exchange, file, { maxAge: immutable ? '1y' : maxAge * 1000, immutable }, copy)) response.end();
}

/** Serves files from the public folder, before the application's plugins and routing. */
export const staticFiles: PluginFactory<StaticFilesOptions> = definePlugin({
  name: 'staticFiles',
  stackIndex: StackIndex.staticFiles,
  options,
  services({ root, followSymlinks }) {
    const files = new PublicFiles(followSymlinks);
    if (root !== undefined) files.add(root);
    return { publicFiles: asValue(files) };
  },
  hooks: ({ publicFiles: files }, { maxAge }) => ({
    routeStartup(exchange) {
      const { method, path } = exchange.request;
      const wanted = (method === 'GET' || method === 'HEAD') && files.mayHave(path);
      return wanted ? serve(exchange, files, maxAge) : undefined;
    },
  }),
});

export default staticFiles;
