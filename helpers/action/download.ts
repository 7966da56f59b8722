import { access, constants, realpath, stat } from 'node:fs/promises';
import { basename, extname, join, resolve, sep } from 'node:path';
import { Readable } from 'node:stream';
import { ForecourtError, NotFoundError } from '../../kernel/index.js';
import { isFolder, toPath } from '../../views/files.js';
import { expectOptions } from '../arguments.js';
import { sendFile } from '../send-file.js';
import { ActionHelper } from './action-helper.js';
import { hasTraversalFromRequest, hasParentSegment } from './path-traversal.js';

export interface DownloadOptions {
  /** What the browser calls the file, in any script. */
  name?: string;
  /** The media type. By default it follows from the name. */
  type?: string;
  /** Lets the browser show it instead of saving it. */
  inline?: boolean;
}

export interface FileDownloadOptions extends DownloadOptions {
  /** The folder that the path starts in and cannot leave. Give it whenever a visitor has a say in the path. */
  root?: string | URL;
}

async function realRoot(root: string | URL | undefined): Promise<string> {
  if (root && isFolder(toPath(root))) return realpath(root);
  throw new ForecourtError('FOLDER_MISSING', `The download's root, ${String(root)}, is no folder. Correct it.`);
}

async function locate(path: string, root: string | undefined): Promise<string | undefined> {
  if (path.includes('\0')) return undefined;
  if (root === undefined && hasParentSegment(path)) {
    const message = `The path ${JSON.stringify(path)} climbs with "..". Resolve it yourself, or give { root }.`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
  try {
    const file = await realpath(root === undefined ? resolve(path) : join(root, path));
    if (root !== undefined && !file.startsWith(join(root, sep))) return undefined;
    await access(file, constants.R_OK);
    return (await stat(file)).isFile() ? file : undefined;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? ''))
      return undefined;
    throw error;
  }
}

/** RFC 6266: a plain name for old clients, and the real one in UTF-8. */
function dispositionOf(kind: string, given: string | undefined): string {
  if (!given) return kind;
  // The round trip mends half a surrogate pair, which could not be encoded.
  const name = String(Buffer.from(given)).replace(/[\p{Cc}/\\]/gu, '_');
  const plain = name.replace(/[^ !#$&-~]/gu, '_');
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (it) => `%${it.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `${kind}; filename="${plain}"${plain === name ? '' : `; filename*=UTF-8''${encoded}`}`;
}

/** Responds with a file, bytes or a stream, in place of a view script and layout. The lifecycle goes on. */
export class Download extends ActionHelper {
  /** Sends a file on disk, with support for ranges and conditional requests. A missing file is a 404. */
  direct(path: string | URL, options: FileDownloadOptions = {}): Promise<void> {
    expectOptions('A download', options, ['name', 'type', 'inline', 'root']);
    return this.exchange.helperBroker.track(this.#send(path, options));
  }

  async #send(path: string | URL, options: FileDownloadOptions): Promise<void> {
    const { name = basename(toPath(path)) } = options;
    const file = await locate(toPath(path), 'root' in options ? await realRoot(options.root) : undefined);
    if (!('root' in options) && hasTraversalFromRequest(toPath(path), this.request)) {
      throw new NotFoundError('The path of a download follows a ".." in the request. Give the download a { root }.');
    }
    const status = file && (await sendFile(this.exchange, file, { dotfiles: 'allow', cacheControl: false }));
    if (!status) throw new NotFoundError(`There is no file ${JSON.stringify(toPath(path))} to download.`);
    if (status < 400) this.#describe({ ...options, name });
  }

  /** Sends text, bytes or a stream as a download. */
  content(content: string | Uint8Array | Readable | ReadableStream<Uint8Array>, options: DownloadOptions = {}): void {
    expectOptions('A download', options, ['name', 'type', 'inline']);
    this.response.body = content instanceof ReadableStream ? Readable.from(content) : content;
    this.#describe(options);
  }

  #describe({ name, type, inline }: DownloadOptions): void {
    const { ctx, response } = this.exchange;
    if (type !== undefined || extname(name ?? '')) ctx.response.type = type ?? extname(name ?? '');
    if (!response.getHeader('Content-Type')) response.setHeader('Content-Type', 'application/octet-stream');
    response.setHeader('Content-Disposition', dispositionOf(inline ? 'inline' : 'attachment', name));
    response.setHeader('X-Content-Type-Options', 'nosniff');
    // What an action sends is usually for this visitor alone.
    if (!response.getHeader('Cache-Control')) response.setHeader('Cache-Control', 'private, no-cache');
    // Somebody's uploaded page or drawing must not run its scripts as this site.
    if (inline && /html|xml/i.test(ctx.response.type)) response.setHeader('Content-Security-Policy', 'sandbox');
  }
}
