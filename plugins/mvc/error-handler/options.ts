import * as z from 'zod';
import { option } from '../../kit/index.js';

/** The options of the `errorHandler` plugin, which are `resources.errorHandler` in the config. */
export interface ErrorHandlerOptions {
  /** The module of the error action. The default module by default. */
  module?: string;
  /** The controller of the error action. `error` by default. */
  controller?: string;
  /** The name of the error action. `error` by default. */
  action?: string;
  /** Only collects errors, and leaves index 100 free. */
  noErrorHandler?: boolean;
  /** Lets every error leave the lifecycle where it is thrown, and travel up the host's middleware. */
  throwExceptions?: boolean;
  /** Shows errors, handled or not, to the visitor. On in the `development` environment. */
  displayExceptions?: boolean;
  /** With `false`, `createApp` supplies no error controller and no error page. */
  defaultPage?: boolean;
}

export const errorHandlerOptions = z.strictObject({
  module: z.string().default(''),
  controller: option.text.default('error'),
  action: option.text.default('error'),
  noErrorHandler: option.flag.default(false),
  throwExceptions: option.flag.default(false),
  displayExceptions: option.flag.optional(),
  defaultPage: option.flag.default(true),
});
