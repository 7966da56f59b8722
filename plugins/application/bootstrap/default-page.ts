import { STATUS_CODES } from 'node:http';
import { inspect } from 'node:util';
import type * as z from 'zod';
import { type Exchange, ForecourtError, type Names, NotFoundError, type Services } from '../../../kernel/index.js';
import { renderStandalone, scriptOf } from '../../../views/index.js';
import { respondWithText, viewRendererOf, withoutQueryValues } from '../../kit/index.js';
import { Controller, type ControllerClass } from '../../mvc/dispatcher/index.js';
import { errorHandler, type ErrorHandlerOptions } from '../../mvc/error-handler/index.js';
import type { Layout } from '../../pages/layout/index.js';

function messageFor(exception: Error, status: number): string {
  if (exception instanceof ForecourtError && exception.publicMessage) return exception.publicMessage;
  if (status === 401) return 'You need to log in first.';
  if (status === 403) return 'You are not allowed to do this.';
  if (status === 404) return 'There is no page at this address.';
  return status < 500
    ? 'The request could not be accepted.'
    : 'Something went wrong on our side. Please try again later.';
}

/** Sets the headers that `ctx.throw(401, { headers })` asks for. A client library's error has no `expose`. */
function setErrorHeaders(
  response: Exchange['response'],
  error: Error & { expose?: unknown; headers?: Record<string, string> },
): void {
  if (typeof error.expose !== 'boolean') return;
  for (const [name, value] of Object.entries(error.headers ?? {})) response.setHeader(name, value);
}

function errorController(target: Names): ControllerClass {
  // The action's name is configurable, so it cannot be a method's.
  return class DefaultErrorController extends Controller {
    override async actionMissing(action: string): Promise<void> {
      const { exchange, response } = this;
      if (!exchange.error || action !== target.action) throw new NotFoundError();
      const { exception, status, displayExceptions } = exchange.error;
      const title = STATUS_CODES[status] ?? 'Error';
      const page = {
        title,
        message: messageFor(exception, status),
        details: displayExceptions ? inspect(withoutQueryValues(exception)) : undefined,
      };

      response.reset(status);
      setErrorHeaders(response, exception);
      if ('view' in exchange) {
        this.view.assign({ status, ...page });
        const hasOwnScript = this.#hasOwnScript();
        this.view.helpers.headTitle(hasOwnScript ? undefined : title, { clear: true });
        if (hasOwnScript) return this.render();
      }
      const inLayout = Boolean((exchange.layout as Layout | undefined)?.enabled);
      const nonce = !inLayout && 'cspNonce' in exchange && exchange.cspNonce;
      try {
        response.write(renderStandalone('error.liquid', { ...page, inLayout, nonce }));
      } catch (error) {
        exchange.report(error as Error);
        respondWithText(exchange, status);
        setErrorHeaders(response, exception);
        // Keeps the layout from wrapping plain text.
        response.end();
      }
    }

    /** Whether the application has an error script. Also turns off automatic rendering, which needs one. */
    #hasOwnScript(): boolean {
      const { exchange, view } = this;
      const renderer = viewRendererOf(exchange);
      if (!renderer) {
        return view.has(`${exchange.services.dispatcher.folderOf(target.controller)}/${scriptOf(target.action)}`);
      }
      renderer.noRender = true;
      return view.has({ file: renderer.fileOf() });
    }
  };
}

/** Supplies the error controller, if the application has none. */
export function addDefaultPage(services: Services): void {
  const { app, container } = services;
  const handler = app.plugins.get('errorHandler');
  // A plugin that replaces ours under the same name has another schema, and gets no default page.
  const schema = errorHandler().options as z.ZodType<Required<ErrorHandlerOptions>>;
  if (handler?.options !== schema || !container.hasRegistration('dispatcher')) return;
  const { module, controller, action, defaultPage, noErrorHandler } = schema.parse(handler.given ?? {});
  const { dispatcher } = services;
  const target = dispatcher.canonicalise({ module, controller, action });
  if (!defaultPage || noErrorHandler || dispatcher.hasController(target)) return;
  dispatcher.addController(target.controller, errorController(target), { module: target.module, claimsUrls: false });
}
