import type * as ts from 'typescript';
import { type Shape, unknown } from '../types/shapes.js';
import { Variables } from '../types/variables.js';
import { TypeShapes, type TypeSetting } from './type-shapes.js';

/** Reads names, literals and variables out of expressions. */
export class Syntax {
  readonly ts: TypeSetting['ts'];
  readonly checker: ts.TypeChecker;
  readonly shapes: TypeShapes;
  readonly setting: TypeSetting;

  constructor(setting: TypeSetting) {
    ({ ts: this.ts, checker: this.checker } = setting);
    this.shapes = new TypeShapes(setting);
    this.setting = setting;
  }

  /** Visits a node and all within it, except within those for which `visit` returns false. */
  each(node: ts.Node, visit: (node: ts.Node) => boolean | void): void {
    if (visit(node) !== false) node.forEachChild((child) => this.each(child, visit));
  }

  /** Without the brackets, `await`, `!` and `satisfies` around it. */
  bare(node: ts.Expression): ts.Expression {
    const { ts } = this;
    const isWrapped =
      ts.isParenthesizedExpression(node) ||
      ts.isAwaitExpression(node) ||
      ts.isNonNullExpression(node) ||
      ts.isSatisfiesExpression(node);
    return isWrapped ? this.bare(node.expression) : node;
  }

  /** The last name of `a.b.c`. */
  nameOf(given: ts.Expression): string | undefined {
    const node = this.bare(given);
    if (this.ts.isAsExpression(node)) return this.nameOf(node.expression);
    return this.ts.isPropertyAccessExpression(node)
      ? node.name.text
      : this.ts.isIdentifier(node)
        ? node.text
        : undefined;
  }

  /** Whether a value is an instance of one of Forecourt's classes, or is untyped and has the usual name for one. */
  isA(node: ts.Expression, className: string): boolean {
    const type = this.checker.getNonNullableType(this.checker.getTypeAtLocation(node));
    if (type.flags & this.ts.TypeFlags.Any)
      return this.nameOf(node)?.replace(/^[#_]/, '').toLowerCase() === className.toLowerCase();
    const symbol = type.getSymbol();
    return symbol?.name === className && !!symbol.declarations?.some((it) => this.setting.isOurs(it));
  }

  /** The texts that an expression can be. `undefined` among them is one that is computed. */
  textsOf(node: ts.Expression): (string | undefined)[] {
    if (this.ts.isStringLiteralLike(node)) return [node.text];
    const type = this.checker.getNonNullableType(this.checker.getTypeAtLocation(node));
    return (type.isUnion() ? type.types : [type]).map((it) => (it.isStringLiteral() ? it.value : undefined));
  }

  /** A field of an object literal. It is `null` if a spread, or an object from elsewhere, may hold it. */
  field(object: ts.Expression | undefined, name: string): ts.Expression | undefined | null {
    const { ts } = this;
    if (!object) return undefined;
    if (!ts.isObjectLiteralExpression(object)) return null;
    const found = object.properties.findLast(
      (it) => it.name && !ts.isComputedPropertyName(it.name) && it.name.text === name,
    );
    if (!found) return object.properties.some(ts.isSpreadAssignment) ? null : undefined;
    return ts.isPropertyAssignment(found)
      ? found.initializer
      : ts.isShorthandPropertyAssignment(found)
        ? found.name
        : null;
  }

  /** The variables that an object's own fields become. A literal is read part by part, so one `any` hides only itself. */
  variablesOf(given: ts.Expression | undefined | null, into = new Variables()): Variables {
    const { ts } = this;
    if (given === null) into.isOpen = true;
    if (!given) return into;
    const node = this.bare(given);
    if (ts.isConditionalExpression(node))
      return this.variablesOf(node.whenFalse, this.variablesOf(node.whenTrue, into));
    if (!ts.isObjectLiteralExpression(node)) {
      this.#addFields(node, into);
      return into;
    }
    for (const property of node.properties) {
      if (ts.isSpreadAssignment(property)) {
        this.variablesOf(property.expression, into);
        continue;
      }
      const { name } = property;
      const shape = this.shapes.at(ts.isPropertyAssignment(property) ? property.initializer : name);
      this.addNamed(ts.isComputedPropertyName(name) ? this.textsOf(name.expression) : [name.text], shape, into);
    }
    return into;
  }

  addNamed(names: readonly (string | undefined)[], shape: Shape, into: Variables): void {
    for (const name of names) {
      if (name === undefined) into.isOpen = true;
      else into.add(name, shape);
    }
  }

  #addFields(node: ts.Expression, into: Variables): void {
    const { ts, checker } = this;
    const given = checker.getTypeAtLocation(node);
    const awaited = checker.getAwaitedType(given) ?? given;
    for (const type of awaited.isUnion() ? awaited.types : [awaited]) {
      if (type.getSymbol()?.name === 'Response') continue;
      const shape = this.shapes.of(type);
      const fields = new Variables();
      // `{}` from a function is an object with no fields. Held in a variable, it may have been filled since.
      const isEmpty =
        type.getSymbol()?.name === '__object' && type.getProperties().length === 0 && ts.isCallExpression(node);
      if (!isEmpty || type.getStringIndexType()) fields.addFields(shape);
      // A class's getters are on its prototype, so they do not become variables.
      for (const { name, declarations } of type.getProperties())
        if (declarations?.some((it) => ts.isGetAccessor(it) && ts.isClassLike(it.parent))) fields.shapes.delete(name);
      if (shape.length > 0)
        for (const name of this.setting.lateNames) if (!fields.shapes.has(name)) fields.add(name, unknown);
      if (shape.length > 0 && this.setting.lateNames.has('*')) fields.isOpen = true;
      into.merge(fields);
    }
  }
}
