import type * as ts from 'typescript';
import type { Effects } from '../types/effects.js';
import { unknown } from '../types/shapes.js';
import type { Variables } from '../types/variables.js';
import { scanRendering } from './scan-renderings.js';
import type { Syntax } from './syntax.js';

/** Returns the value that is assigned to a node, if one is. */
const assignedTo = ({ ts }: Syntax, node: ts.Node): ts.Expression | undefined => {
  const { parent } = node;
  const isLeft = ts.isBinaryExpression(parent) && parent.left === node;
  return isLeft && /^(\?\?|\|\||\+)?=$/.test(ts.tokenToString(parent.operatorToken.kind) ?? '')
    ? parent.right
    : undefined;
};

/** Follows what is done with `view.variables` or `view.globals`. */
function scanVariables(syntax: Syntax, holder: ts.Node, into: Variables): void {
  const { ts } = syntax;
  const { parent } = holder;
  if ((ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) && parent.expression === holder) {
    const value = assignedTo(syntax, parent);
    const names = ts.isPropertyAccessExpression(parent)
      ? [parent.name.text]
      : syntax.textsOf(parent.argumentExpression);
    if (value) syntax.addNamed(names, syntax.shapes.at(value), into);
  } else if (ts.isCallExpression(parent) && /^(Object|JSON)\./.test(parent.expression.getText())) {
    const method = syntax.nameOf(parent.expression) ?? '';
    if (method.startsWith('define')) into.isOpen = true;
    if (method === 'assign' && parent.arguments[0] === holder)
      for (const it of parent.arguments.slice(1)) syntax.variablesOf(it, into);
  } else if (!ts.isSpreadAssignment(parent) && !(ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name))) {
    // It is kept or handed on, so anything may be put into it.
    into.isOpen = true;
  }
}

function scanMember(syntax: Syntax, node: ts.PropertyAccessExpression, effects: Effects): void {
  const { ts } = syntax;
  const { expression: owner, parent } = node;
  const name = node.name.text;
  if (name === 'variables' && syntax.isA(owner, 'View')) scanVariables(syntax, node, effects.variables);
  if (name === 'globals' && (syntax.isA(owner, 'View') || syntax.isA(owner, 'Views')))
    scanVariables(syntax, node, effects.globals);
  if (name === 'globalParams')
    effects.globalParams.push(ts.isPropertyAccessExpression(parent) ? parent.name.text : '*');
  if (name === 'actionStack') effects.forwards.push({ module: '*', controller: '*' });

  const value = assignedTo(syntax, node);
  if (!value) return;
  if (/^(module|controller|action)$/.test(name) && syntax.nameOf(owner) === 'request')
    effects.forwards.push({ module: '*', controller: '*' });
  if (syntax.nameOf(owner) === 'globalParams') effects.globalParams.push(name);
  if (!/^(script|noController|suffix|scriptPath|inflector)$/.test(name)) return;
  if (syntax.nameOf(owner) !== 'viewRenderer' && !syntax.isA(owner, 'ViewRenderer')) return;
  if (name === 'script') effects.scripts.push(...syntax.textsOf(value));
  else effects.noController = true;
  if (name === 'scriptPath' || name === 'inflector') effects.scripts.push(undefined);
}

function scanForward(syntax: Syntax, target: ts.Expression | undefined, effects: Effects): void {
  const nameOf = (key: string): string | undefined => {
    const value = syntax.field(target, key);
    if (value === undefined) return undefined;
    const texts = value ? syntax.textsOf(value) : [];
    return (texts.length === 1 && texts[0]) || '*';
  };
  effects.forwards.push({ module: nameOf('module'), controller: nameOf('controller'), action: nameOf('action') });
}

/** Whether a view, or what holds one, is handed to a function whose source is not read. */
function letsViewEscape(syntax: Syntax, call: ts.CallExpression | ts.NewExpression, isController: boolean): boolean {
  const holdsView = (it: ts.Expression): boolean =>
    syntax.nameOf(it) === 'view'
      ? syntax.isA(it, 'View')
      : isController && it.kind === syntax.ts.SyntaxKind.ThisKeyword;
  if (!call.arguments?.some(holdsView) || /^(bind|call|apply)$/.test(syntax.nameOf(call.expression) ?? ''))
    return false;
  const declaration = syntax.checker.getResolvedSignature(call)?.declaration;
  if (!declaration || syntax.ts.isJSDocSignature(declaration)) return true;
  if (syntax.setting.isOurs(declaration)) return false;
  // Where the source is read, its parameter must be known for a view there.
  const isFollowed = call.arguments.every((it, at) => {
    const name = declaration.parameters[at]?.name;
    return (
      !holdsView(it) ||
      (name && syntax.ts.isIdentifier(name) && (syntax.nameOf(it) !== 'view' || syntax.isA(name, 'View')))
    );
  });
  return declaration.getSourceFile().isDeclarationFile || !isFollowed;
}

function scanCall(syntax: Syntax, call: ts.CallExpression, effects: Effects): void {
  const {
    expression: callee,
    arguments: [first, second],
  } = call;
  if (!syntax.ts.isPropertyAccessExpression(callee)) return;
  const [owner, name] = [callee.expression, callee.name.text];
  if (name === 'assign' && first && syntax.nameOf(owner) !== 'Object' && syntax.isA(owner, 'View')) {
    if (second) syntax.addNamed(syntax.textsOf(first), syntax.shapes.at(second), effects.variables);
    else syntax.variablesOf(first, effects.variables);
  }
  if (name === 'forward') scanForward(syntax, first, effects);
  if (name === 'add' && first && syntax.nameOf(owner) === 'viewHelpers')
    effects.helpers.push(...syntax.textsOf(first).map(String));
  scanRendering(syntax, call, owner, name, effects);
}

/** Adds to `effects` what the code in a node does. `skip` leaves a part of it out. */
export function scan(
  syntax: Syntax,
  root: ts.Node,
  effects: Effects,
  isController: boolean,
  skip?: (node: ts.Node) => boolean,
): void {
  const { ts } = syntax;
  syntax.each(root, (node) => {
    if (skip?.(node)) return false;
    if (ts.isPropertyAccessExpression(node)) scanMember(syntax, node, effects);
    if (ts.isCallExpression(node)) scanCall(syntax, node, effects);
    if ((ts.isCallExpression(node) || ts.isNewExpression(node)) && letsViewEscape(syntax, node, isController))
      effects.variables.isOpen = true;
    if (ts.isBindingElement(node)) scanDestructuring(syntax, node, effects);
    return true;
  });
}

/** `const { variables } = view`, or the same in a hook's parameter. */
function scanDestructuring(syntax: Syntax, element: ts.BindingElement, effects: Effects): void {
  const name = (element.propertyName ?? element.name).getText();
  if (name === 'globalParams') effects.globalParams.push('*');
  if (name !== 'variables' && name !== 'globals') return;
  const { parent: holder } = element.parent;
  const type = syntax.checker.getTypeAtLocation(element.parent).getSymbol()?.name ?? '';
  if (!/^Views?$/.test(type) && !/\bviews?\b/.test(holder.getText())) return;
  effects[name].addFields(unknown);
}
