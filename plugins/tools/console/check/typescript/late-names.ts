import type * as ts from 'typescript';
import type { TypeScript } from './load.js';

const known = new WeakMap<ts.SourceFile, string[]>();

/**
 * The properties that a file may add to objects without their types showing it: by any assignment in JavaScript, by one
 * through a cast in TypeScript, or with `Object.assign`. `*` is a name that is computed.
 */
export function lateNamesIn(ts: TypeScript, file: ts.SourceFile): string[] {
  const names = known.get(file) ?? [];
  if (known.has(file)) return names;
  const isJavaScript = /\.[cm]?js$/.test(file.fileName);
  const isUnchecked = (owner: ts.Expression): boolean =>
    isJavaScript ? owner.kind !== ts.SyntaxKind.ThisKeyword : ts.isParenthesizedExpression(owner);
  const visit = (node: ts.Node): void => {
    if (ts.isBinaryExpression(node) && /^(\?\?|\|\|)?=$/.test(ts.tokenToString(node.operatorToken.kind) ?? '')) {
      const { left } = node;
      if (ts.isPropertyAccessExpression(left) && isUnchecked(left.expression)) names.push(left.name.text);
      if (ts.isElementAccessExpression(left) && isUnchecked(left.expression))
        names.push(ts.isStringLiteralLike(left.argumentExpression) ? left.argumentExpression.text : '*');
    }
    if (
      ts.isCallExpression(node) &&
      ts.isExpressionStatement(node.parent) &&
      /^Object\.assign\(/.test(node.getText())
    ) {
      for (const source of node.arguments.slice(1)) {
        if (!ts.isObjectLiteralExpression(source)) names.push('*');
        else
          for (const { name } of source.properties)
            names.push(name && !ts.isComputedPropertyName(name) ? name.text : '*');
      }
    }
    node.forEachChild(visit);
  };
  visit(file);
  known.set(file, names);
  return names;
}
