import { definePlugin, type Exchange, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { StackIndex } from '../../kit/index.js';
import { type HandledError, handleErrors } from './handler.js';
import { type ErrorHandlerOptions, errorHandlerOptions } from './options.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** The error being handled. It is set once the request has been forwarded to the error action. */
    error: HandledError | undefined;
  }
}

/** Forwards a request that has met an error to the error action. */
export const errorHandler: PluginFactory<ErrorHandlerOptions> = definePlugin({
  name: 'errorHandler',
  stackIndex: ({ noErrorHandler }) => (noErrorHandler ? undefined : StackIndex.errorHandler),
  options: errorHandlerOptions,
  exchange: { error: () => undefined },
  hooks({ env }, { module, controller, action, displayExceptions = env === 'development', ...options }) {
    const hooks: Hooks = {};
    if (!options.noErrorHandler) {
      hooks.routeShutdown =
        hooks.preDispatch =
        hooks.postDispatch =
          (exchange: Exchange): void => {
            if (exchange.response.exceptions.length === 0) return;
            handleErrors(exchange, { module, controller, action, displayExceptions });
          };
    }
    if (options.throwExceptions) {
      hooks.error = ({ error, exchange }): void => {
        if (exchange?.response.exceptions.includes(error)) exchange.escape(error, { rethrow: true });
      };
    }
    if (displayExceptions) {
      hooks.send = ({ response }): void => {
        response.renderExceptions = true;
      };
    }
    return hooks;
  },
});

export default errorHandler;
export { ForbiddenError } from './forbidden.js';
export type { ErrorType } from './handler.js';
export type { ErrorHandlerOptions, HandledError };
