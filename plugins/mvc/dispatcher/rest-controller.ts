import { type Exchange, NotFoundError, type Request } from '../../../kernel/index.js';
import { allowHeader, type StaticAnnotations, throwMethodNotAllowed } from '../../kit/index.js';
import { checkRequest, methods } from '../../security/method-guard/annotation.js';
import { Controller } from './controller.js';
import { hasId, hasOtherKey } from './rest-item.js';

const onList = { GET: 'indexAction', POST: 'postAction' } as const;
const onItem = { GET: 'getAction', PUT: 'putAction', PATCH: 'patchAction', DELETE: 'deleteAction' } as const;

function methodsOf(controller: RestController, request: Request): string[] {
  const actions = Object.entries(hasId(request) ? onItem : onList);
  const overridden = actions.filter(([, action]) => controller[action] !== RestController.prototype[action]);
  return [...overridden.map(([method]) => method), 'OPTIONS'];
}

function refuse(controller: RestController): never {
  const { exchange, request, response } = controller;
  return throwMethodNotAllowed(
    response,
    exchange.peek('route')?.method ?? request.method,
    methodsOf(controller, request),
  );
}

/** Keeps a request that names no item from the actions that work on one. */
function requireItem(controller: RestController, exchange: Exchange): void {
  const { request, response, target, passes } = exchange;
  if (!Object.values(onItem).some((action) => action === target?.method) || hasId(request)) return;
  const isGet = target?.method === onItem.GET;
  // Another action may forward to `get` with an item that it has found itself.
  if (isGet && passes.length !== 1) return;
  const route = exchange.peek('route');
  if (route && hasOtherKey(exchange, isGet && ['GET', 'HEAD'].includes(request.method))) return;

  // On the REST route, this is the list's address. On any other, it is the address of nothing.
  const method = route?.method;
  if (isGet || method === undefined) throw new NotFoundError('This address names no item. Add its id.');
  const allowed = methodsOf(controller, request).filter((it) => it !== method);
  throwMethodNotAllowed(response, method, allowed);
}

/**
 * A controller for the REST route. Override the actions that the resource has. The others answer 405.
 * `get`, `put`, `patch` and `delete` run only for a request that names an item.
 */
export abstract class RestController extends Controller {
  // Without these, a link to /photos/delete/id/7 could delete by way of the default route.
  static override annotations?: StaticAnnotations = {
    indexAction: [methods('GET')],
    getAction: [methods('GET')],
    postAction: [methods('POST')],
    putAction: [methods('PUT', 'POST')],
    patchAction: [methods('PATCH')],
    deleteAction: [methods('DELETE')],
    optionsAction: [methods('OPTIONS')],
  };

  /** Rejects a request for an item that names no item. */
  static [checkRequest](exchange: Exchange): void {
    requireItem(this.prototype, exchange);
  }

  /** `GET /photos` */
  indexAction(): unknown {
    return refuse(this);
  }

  /** `GET /photos/7` */
  getAction(): unknown {
    return refuse(this);
  }

  /** `POST /photos` */
  postAction(): unknown {
    return refuse(this);
  }

  /** `PUT /photos/7`, or as in ZF1 a POST there. */
  putAction(): unknown {
    return refuse(this);
  }

  /** `PATCH /photos/7` */
  patchAction(): unknown {
    return refuse(this);
  }

  /** `DELETE /photos/7` */
  deleteAction(): unknown {
    return refuse(this);
  }

  /** Lists the methods of the list, or of an item. */
  optionsAction(): unknown {
    this.response.status = 204;
    this.response.setHeader('Allow', allowHeader(methodsOf(this, this.request)));
    return undefined;
  }
}
