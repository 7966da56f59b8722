import type * as ts from 'typescript';
import type { Effects, Rendering } from '../types/effects.js';
import { listOf, text, union } from '../types/shapes.js';
import { Variables } from '../types/variables.js';
import type { Syntax } from './syntax.js';

function add(
  syntax: Syntax,
  name: ts.Expression,
  kind: Rendering['kind'],
  variables: Variables,
  effects: Effects,
): void {
  // A computed name leads to no template, but its variables still reach the layouts.
  for (const found of syntax.textsOf(name)) effects.renderings.push({ name: found ?? '', kind, variables });
}

/** A view model, and those that are written inside it. */
function scanModel(syntax: Syntax, model: ts.Expression, shared: Variables, effects: Effects): void {
  const { ts } = syntax;
  if (ts.isArrayLiteralExpression(model)) return model.elements.forEach((it) => scanModel(syntax, it, shared, effects));
  const variables = syntax.variablesOf(syntax.field(model, 'variables')).merge(shared);
  const children = syntax.field(model, 'children');
  const outputs = syntax.variablesOf(children);
  variables.isOpen ||= outputs.isOpen;
  for (const name of outputs.shapes.keys()) {
    variables.add(name, union(text, listOf(text)));
    const child = syntax.field(children ?? undefined, name);
    if (child) scanModel(syntax, child, shared, effects);
  }
  const name = syntax.field(model, 'script') ?? syntax.field(model, 'layout');
  if (name) add(syntax, name, 'model', variables, effects);
  else effects.renderings.push({ name: '', kind: 'model', variables });
}

/** Notes the template that a method's call renders or chooses, if it does. */
export function scanRendering(
  syntax: Syntax,
  call: ts.CallExpression,
  owner: ts.Expression,
  method: string,
  effects: Effects,
): void {
  const [first, second] = call.arguments;
  if (!first) return;
  if (method === 'send' || method === 'sendLater') {
    const template = syntax.field(first, 'template');
    if (template === undefined || (!template && !/mail/i.test(syntax.nameOf(owner) ?? ''))) return;
    const variables = syntax.variablesOf(syntax.field(first, 'data'), Variables.of({ subject: text }));
    if (template) add(syntax, template, 'mail', variables, effects);
    else effects.renderings.push({ name: '', kind: 'mail', variables });
  }
  if (!/^(render|partial|renderLayout|renderInto)$/.test(method)) return;
  if (syntax.isA(owner, 'View')) {
    const [name, variables] = method === 'renderInto' ? [second ?? first, undefined] : [first, second];
    add(syntax, name, method === 'partial' ? 'partial' : 'view', syntax.variablesOf(variables), effects);
  } else if (method !== 'render') return;
  else if (syntax.isA(owner, 'Views'))
    scanModel(syntax, first, syntax.variablesOf(syntax.field(second, 'variables')), effects);
  else if (
    owner.kind === syntax.ts.SyntaxKind.ThisKeyword ||
    /renderer$|^controller$/i.test(syntax.nameOf(owner) ?? '')
  ) {
    const action = syntax.field(first, 'action');
    if (action !== undefined) effects.scripts.push(...(action ? syntax.textsOf(action) : [undefined]));
    if (syntax.field(first, 'noController') !== undefined) effects.noController = true;
  }
}
