import { STATUS_CODES } from 'node:http';
import { inspect } from 'node:util';
import { ForecourtError, type Names, NotFoundError, type Services } from '../../kernel/index.js';
import { errorPage } from '../../views/error-page.js';
import { scriptName } from '../../views/script-name.js';
import { Controller, type ControllerClass } from '../dispatcher/controller.js';
import { errorHandlerOptions } from '../error-handler/options.js';
import type { Layout } from '../layout/layout.js';

function messageFor(exception: Error, status: number): string {
  if (exception instanceof ForecourtError && exception.publicMessage) return exception.publicMessage;
  if (status === 404) return 'There is no page at this address.';
  return status < 500
    ? 'The request could not be accepted.'
    : 'Something went wrong on our side. Please try again later.';
}

/** The headers that `ctx.throw(401, { headers })` asks for. A client library's error has no `expose`. */
function headersOf(exception: Error & { expose?: unknown; headers?: Record<string, string> }): [string, string][] {
  return typeof exception.expose === 'boolean' ? Object.entries(exception.headers ?? {}) : [];
}

function errorController(target: Names): ControllerClass {
  // The action's name is configurable, so it cannot be a method's.
  return class DefaultErrorController extends Controller {
    override async actionMissing(action: string): Promise<void> {
      const { exchange, response } = this;
      if (!exchange.error || action !== target.action) throw new NotFoundError();
      const { exception, status, displayExceptions } = exchange.error;
      const title = STATUS_CODES[status] ?? 'Error';
      const message = messageFor(exception, status);
      const details = displayExceptions ? inspect(exception) : undefined;

      response.reset(status);
      for (const [name, value] of headersOf(exception)) response.setHeader(name, value);
      if ('view' in exchange) {
        this.view.assign({
          status,
          title,
          message,
          details,
          standalone: !(exchange.layout as Layout | undefined)?.enabled,
        });
        await this.render({ action });
      } else {
        response.setHeader('Content-Type', 'text/plain; charset=utf-8');
        response.body = [title, message, details].filter(Boolean).join('\n\n');
      }
    }
  };
}

/** Supplies the error controller and its script, each if the application has none. */
export function addDefaultPage(services: Services): void {
  const { app, container } = services;
  const handler = app.plugins.get('errorHandler');
  if (handler?.options !== errorHandlerOptions || !container.hasRegistration('dispatcher')) return;
  const { module, controller, action, defaultPage, noErrorHandler } = errorHandlerOptions.parse(handler.given ?? {});
  const { dispatcher } = services;
  const target = dispatcher.canonicalise({ module, controller, action });
  if (!defaultPage || noErrorHandler || dispatcher.hasController(target)) return;

  dispatcher.addController(target.controller, errorController(target), { module: target.module, claimsUrls: false });
  const script = scriptName(dispatcher.folderOf(target.controller), target.action);
  if (container.hasRegistration('views'))
    services.views.addScripts({ [script]: errorPage }, { module: target.module, fallback: true });
}
