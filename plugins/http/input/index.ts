import { asFunction } from 'awilix';
import { definePlugin, type Hooks, type Params, type PluginFactory, type Services } from '../../../kernel/index.js';
import { defineAnnotation, StackIndex } from '../../kit/index.js';
import { readBody, readUpload } from './body-parser.js';
import { parseForm } from './form.js';
import { type InputOptions, options, type Settings } from './options.js';
import { discardRest, readRaw } from './request-stream.js';
import { TempFolder } from './temp-folder.js';
import { UploadedFile, Uploads } from './uploads.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** @internal The temporary folders of the requests that are under way. */
    uploadFolders: Set<TempFolder>;
  }
  interface RequestServices {
    /** @internal */
    uploadFolder: TempFolder;
  }
  interface Exchange {
    /** Returns the body's exact bytes, whatever its type. Rejects if the body is larger than `maxBodySize`. */
    rawBody: () => Promise<Buffer>;
    /** The files of a multipart body, once the guards have approved the action. */
    uploads: Uploads;
    /** The error from parsing the query or body. It is thrown only if the request is not passed to later middleware. */
    inputError: Error | undefined;
    /** The state of an unread multipart body: waiting for the guards, or approved for an action that does not exist. */
    uploadStage: 'waiting' | 'approved' | undefined;
  }
}

/** Leaves a multipart body unread, for an action that reads `ctx.req` itself. */
export const streamBody = defineAnnotation('streamBody');

function hooks(_: unknown, settings: Settings): Hooks {
  const parseQuery = (text: string): Params => parseForm(text, settings);
  const safeLength = Math.min(settings.maxFields, settings.maxDepth) * 2;
  return {
    routeStartup(exchange) {
      const { request, ctx } = exchange;
      request.parseQuery = parseQuery;
      // A query too short to break a limit can wait until something asks for it.
      if ((ctx.req.url ?? '').length > safeLength) {
        try {
          request.query = parseQuery(request.queryString);
        } catch (error) {
          request.query = {};
          exchange.inputError = error as Error;
        }
      }
      return readBody(exchange, settings);
    },
    dispatchLoopStartup(exchange) {
      const error = exchange.peek('inputError');
      if (!error) return;
      discardRest(exchange.ctx);
      throw error;
    },
    postDispatch(exchange) {
      // If the stage is still `waiting`, a guard denied the action. The page that it forwarded to must not get the
      // files.
      if (exchange.peek('uploadStage'))
        exchange.uploadStage = exchange.uploadStage === 'approved' ? 'waiting' : undefined;
    },
    postGuard(exchange) {
      if (!exchange.peek('uploadStage') || exchange.isBranch) return undefined;
      const { target, response } = exchange;
      // The controller's `init` may yet choose an action that exists.
      exchange.uploadStage = target?.exists ? undefined : 'approved';
      const wanted = target?.exists && !streamBody.of(target) && response.exceptions.length === 0;
      return wanted ? readUpload(exchange, settings) : undefined;
    },
  };
}

/** Reads queries, forms and JSON before routing, and multipart bodies once the guards have approved the action. */
export const input: PluginFactory<InputOptions> = definePlugin({
  name: 'input',
  stackIndex: StackIndex.input,
  options,
  // Declared here too, so that the plugin boots without the standard dispatcher.
  events: { postGuard: 'request' },
  services: ({ uploadDirectory }) => ({
    // At close, remove the folders of requests that outlasted the close timeout.
    uploadFolders: asFunction(() => new Set<TempFolder>())
      .singleton()
      .disposer((folders) => Promise.all([...folders].map((folder) => folder.remove()))),
    uploadFolder: asFunction(({ uploadFolders }: Services) => new TempFolder(uploadDirectory, uploadFolders))
      .scoped()
      .disposer((folder) => folder.remove()),
  }),
  exchange: ({ maxBodySize }) => ({
    rawBody({ ctx }) {
      let bytes: Promise<Buffer> | undefined;
      return () => (bytes ??= readRaw(ctx, maxBodySize));
    },
    uploads: () => new Uploads(),
    inputError: () => undefined,
    uploadStage: () => undefined,
  }),
  hooks,
});

export default input;
export { type InputOptions, UploadedFile, type Uploads };
