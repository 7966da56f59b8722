import type { Context, Emitter, Liquid, Template as Node } from 'liquidjs';
import type { Template } from '../template-sources.js';
import type { ViewContext } from './context.js';

/** Wraps the nodes of a partial or layout in one node that notifies the view's observers. */
export function observed(liquid: Liquid, nodes: Node[], template: Template, kind: 'partials' | 'layouts'): Node[] {
  function* render(context: Context, emitter: Emitter): Generator<unknown, void> {
    const end = (context as ViewContext).renderState.request.observe?.(template, kind, context.getAll());
    yield liquid.renderer.renderTemplates(nodes, context, emitter);
    end?.();
  }
  return nodes[0] ? [{ token: nodes[0].token, render }] : nodes;
}
