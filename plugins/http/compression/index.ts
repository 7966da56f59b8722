import * as z from 'zod';
import { definePlugin, type Exchange, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { Compressor } from './compressor.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal */
    readonly responseCompressor: Compressor;
  }
}

/** Options of the `compression` plugin. */
export interface CompressionOptions {
  /** The size in bytes from which a body is compressed. 512 by default. */
  threshold?: number;
}

function attach(exchange: Exchange): void {
  if (!exchange.isBranch) exchange.responseCompressor.attach();
}

/** Compresses responses with Brotli or gzip, and lets `staticFiles` serve precompressed files. */
export const compression: PluginFactory<CompressionOptions> = definePlugin({
  name: 'compression',
  stackIndex: StackIndex.compression,
  options: z.strictObject({ threshold: option.integer.pipe(z.number().nonnegative()).default(512) }),
  exchange: ({ threshold }) => ({ responseCompressor: (exchange) => new Compressor(exchange, threshold) }),
  hooks: () => ({
    // Not sooner, as the request may still go to the host's next middleware.
    dispatchLoopStartup: attach,
    // For a response that ended before the dispatch loop, such as a static file.
    send: attach,
  }),
});

export default compression;
