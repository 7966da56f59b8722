import { allowHeader, refuseMethod } from '../allow.js';
import type { StaticAnnotations } from '../annotations.js';
import { methods } from '../method-guard/annotation.js';
import { Controller } from './controller.js';

const onList = { GET: 'indexAction', POST: 'postAction' } as const;
const onItem = { GET: 'getAction', PUT: 'putAction', PATCH: 'patchAction', DELETE: 'deleteAction' } as const;

function methodsOf(controller: RestController): string[] {
  const actions = Object.entries(controller.getParam('id') === undefined ? onList : onItem);
  const overridden = actions.filter(([, action]) => controller[action] !== RestController.prototype[action]);
  return [...overridden.map(([method]) => method), 'OPTIONS'];
}

function refuse(controller: RestController): never {
  const { exchange, request, response } = controller;
  return refuseMethod(response, exchange.peek('route')?.method ?? request.method, methodsOf(controller));
}

/** A controller for the REST route. Override the actions that the resource has. The others answer 405. */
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
    this.response.setHeader('Allow', allowHeader(methodsOf(this)));
    return undefined;
  }
}
