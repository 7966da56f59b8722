import { ServerResponse } from 'node:http';
import type { Context } from 'koa';
import { type Exchange, ForecourtError, type Params, statusOf } from '../../kernel/index.js';
import { Markup, toText, unwrap } from '../../views/markup.js';
import { needsRequest, type View } from '../../views/view.js';
import { ViewHelper } from './view-helper.js';

const maxDepth = 10;

/** The exchange's properties that an embedded action gets afresh. The rest, such as the identity, are shared. */
const ownProperties =
  'view layout helpers helperBroker actionStack target outcome unguarded isDispatchable error access'.split(' ');

/** Copies a context with a response that is never sent, so that the page keeps its own status and headers. */
function detached(ctx: Context): Context {
  const res = Object.assign(new ServerResponse(ctx.req), { statusCode: 404 });
  // Copies, since V8 has to learn each new prototype afresh.
  const copyOf = <Original extends object>(original: Original, changes: object): Original =>
    Object.assign(Object.create(Object.getPrototypeOf(original) as object) as Original, original, changes);
  const copy = copyOf(ctx, { res });
  return Object.assign(copy, { response: copyOf(ctx.response, { res, ctx: copy, _body: undefined }) });
}

function depthOf(view: View | undefined): number {
  return view?.parent ? depthOf(view.parent) + 1 : 0;
}

/** `{% action 'summary', 'basket', size: 'small' %}`: another action's output. It is empty after a denial, forward or redirect. */
export class Action extends ViewHelper {
  async direct(action: unknown, controller?: unknown, module?: unknown, params: Params = {}): Promise<Markup | string> {
    const { exchange } = this.view;
    if (!exchange) throw needsRequest('The action helper');
    if (depthOf(this.view) >= maxDepth) {
      throw new ForecourtError('TEMPLATE_LIMIT', `Actions are nested more than ${maxDepth} deep. End the recursion`);
    }
    const { request, response } = await this.#dispatch(exchange, [module, controller, action].map(toText), params);
    if (!request.dispatched || response.status >= 300) return '';
    const { body } = response;
    if (typeof body !== 'string')
      throw new ForecourtError('ACTION_RESULT', `"${request.action}" gave no text to put in a page. Embed another`);
    return /^text\/html|^$/.test(String(response.getHeader('Content-Type') ?? '')) ? new Markup(body) : body;
  }

  async #dispatch(exchange: Exchange, [module, controller, action]: string[], params: Params): Promise<Exchange> {
    const branch = exchange.branch(detached(exchange.ctx), ownProperties);
    const { request } = Object.assign(branch, { view: this.view.branch(branch) });
    request.rewrite({
      module: module || exchange.request.module,
      controller: controller || exchange.request.controller,
      action,
    });
    for (const [name, value] of Object.entries({ ...params, ...request.names })) request.setParam(name, unwrap(value));
    request.dispatched = true;
    try {
      await branch.raise('dispatch');
    } catch (cause) {
      const status = cause instanceof Error ? statusOf(cause) : 500;
      if (branch.response.ended) return branch;
      if (status === 500 || status === 503) throw cause;
      if (status === 401 || status === 403) request.dispatched = false;
      // The page itself was found, whatever became of this part of it.
      else
        throw new ForecourtError('TEMPLATE_FAILED', `An embedded action failed. ${(cause as Error).message}`, {
          cause,
        });
    }
    return branch;
  }
}
