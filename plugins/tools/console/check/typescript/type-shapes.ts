import type * as ts from 'typescript';
import * as shapes from '../types/shapes.js';
import type { ObjectVariant, Shape } from '../types/shapes.js';
import { isTypo } from '../types/typo.js';
import type { TypeScript } from './load.js';

export interface TypeSetting {
  readonly ts: TypeScript;
  readonly checker: ts.TypeChecker;
  /** Whether a node is in Forecourt's own declarations. */
  isOurs(node: ts.Node): boolean;
  /** The names of properties that code adds to objects behind the back of their types. */
  readonly lateNames: ReadonlySet<string>;
  /** The application's action helpers, in lower case. One that replaces a built-in one may keep that one's type. */
  readonly ownHelpers: ReadonlySet<string>;
}

function once<Value>(make: () => Value): () => Value {
  let made: [Value] | undefined;
  return () => (made ??= [make()])[0];
}

/** A form's errors and fields are typed as dictionaries, but a key that is nearly a field's name is a misspelling. */
const strictly = (variant: ObjectVariant): ObjectVariant => ({
  ...variant,
  member: (name) =>
    !variant.names().includes(name) && variant.names().some((it) => isTypo(name, it))
      ? undefined
      : variant.member(name),
});

/** Turns TypeScript's types into shapes, by the rules by which templates read values. */
export class TypeShapes {
  readonly #setting: TypeSetting;
  readonly #known = new Map<ts.Type, Shape>();

  constructor(setting: TypeSetting) {
    this.#setting = setting;
  }

  at(node: ts.Node): Shape {
    return this.of(this.#setting.checker.getTypeAtLocation(node));
  }

  of(type: ts.Type): Shape {
    let shape = this.#known.get(type);
    if (!shape) {
      // For a type that leads back to itself, by `toLiquid` or a call.
      this.#known.set(type, shapes.unknown);
      this.#known.set(type, (shape = this.#convert(type)));
    }
    return shape;
  }

  /** What calling a value of this type gives. */
  resultOf(type: ts.Type): Shape {
    const signatures = this.#setting.checker.getNonNullableType(type).getCallSignatures();
    return signatures.length > 0
      ? shapes.union(...signatures.map((it) => this.of(it.getReturnType())))
      : shapes.unknown;
  }

  #convert(type: ts.Type): Shape {
    const { ts, checker } = this.#setting;
    const is = (flags: ts.TypeFlags): boolean => (type.flags & flags) !== 0;
    const { TypeFlags } = ts;
    if (type.isUnion()) return shapes.union(...type.types.map((it) => this.of(it)));
    if (is(TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void | TypeFlags.Never)) return shapes.nil;
    if (is(TypeFlags.StringLike)) return shapes.text;
    if (is(TypeFlags.NumberLike | TypeFlags.BigIntLike)) return shapes.number;
    if (is(TypeFlags.BooleanLike)) return shapes.boolean;
    if (type.isIntersection()) {
      const parts = type.types;
      // A branded string or number.
      const scalar = parts.find((it) => it.flags & (TypeFlags.StringLike | TypeFlags.NumberLike));
      if (scalar) return this.of(scalar);
      if (parts.some((it) => !(it.flags & TypeFlags.Object))) return shapes.unknown;
    } else if (!is(TypeFlags.Object)) return shapes.unknown;

    if (type.getProperty('then')) {
      const awaited = checker.getAwaitedType(type);
      if (awaited !== type) return awaited ? this.of(awaited) : shapes.unknown;
    }
    const toLiquid = type.getProperty('toLiquid');
    if (toLiquid) return this.resultOf(checker.getTypeOfSymbol(toLiquid));
    if (type.getCallSignatures().length > 0) return this.resultOf(type);
    const name = type.getSymbol()?.name ?? '';
    // `geq` is one of Markup's methods, and so marks its subclasses.
    if (name === 'Markup' || type.getProperty('geq')?.declarations?.some((it) => this.#setting.isOurs(it)))
      return shapes.text;
    return this.#list(type, name) ?? this.#object(type);
  }

  #list(type: ts.Type, name: string): Shape | undefined {
    const { checker } = this.#setting;
    if (checker.isArrayType(type) || checker.isTupleType(type)) {
      const item = type.getNumberIndexType();
      return [{ kind: 'list', item: () => (item ? this.of(item) : shapes.unknown) }];
    }
    // A subclass of Array has members of its own, and is a list as well.
    if (checker.isArrayLikeType(type)) return shapes.unknown;
    const [, collection] = /^(?:Readonly)?(Map|Set)$/.exec(name) ?? [];
    if (!collection || !type.getProperty('forEach')) return undefined;
    const item = once(() => {
      const [key = shapes.unknown, value = shapes.unknown] = checker
        .getTypeArguments(type as ts.TypeReference)
        .map((it) => this.of(it));
      return collection === 'Map' ? shapes.pairOf(key, value) : key;
    });
    return [{ kind: 'list', collection, item }];
  }

  #object(type: ts.Type): Shape {
    const { checker, lateNames } = this.#setting;
    const all = checker.getPropertiesOfType(type);
    const indexes = checker.getIndexInfosOfType(type);
    // `{}` says nothing of what is put into it later.
    if (all.length + indexes.length === 0) return shapes.unknown;
    if (lateNames.has('*') && this.#isFilledLater(type)) return shapes.unknown;
    const properties = new Map(all.filter((it) => !/^(__@|__#|#)/.test(it.name)).map((it) => [it.name, it]));
    // A Drop can answer to any name, if it has a `liquidMethodMissing` of its own.
    const missing = properties.get('liquidMethodMissing');
    const isDrop = missing !== undefined;
    if (missing?.declarations?.some((it) => !it.getSourceFile().fileName.includes('/liquidjs/'))) return shapes.unknown;
    const isMethod = (it: ts.Symbol): boolean => !isDrop && this.#isMethod(it);
    const rest = once(() => (indexes.length > 0 ? shapes.union(...indexes.map((it) => this.of(it.type))) : undefined));
    const isIterable = all.some((it) => it.name.startsWith('__@iterator'));
    const variant: ObjectVariant = {
      kind: 'object',
      isPrintable:
        ['toString', 'valueOf', 'stack', 'exec'].some((it) => properties.has(it)) ||
        all.some((it) => it.name.startsWith('__@toPrimitive')),
      names: once(() => [...properties.values()].filter((it) => !isMethod(it)).map((it) => it.name)),
      member: (name) => {
        const property = properties.get(name);
        if (property) return isMethod(property) ? 'method' : this.#property(property);
        return rest() ?? (lateNames.has(name) ? shapes.unknown : undefined);
      },
      rest,
      item: () => (isIterable ? shapes.unknown : undefined),
    };
    return [variant];
  }

  /** Whether an object literal is kept in a variable that gets keys with computed names. */
  #isFilledLater(type: ts.Type): boolean {
    const { ts } = this.#setting;
    const holder = type.getSymbol()?.valueDeclaration?.parent;
    if (!holder || !ts.isVariableDeclaration(holder) || !ts.isIdentifier(holder.name)) return false;
    const name = holder.name.text.replaceAll('$', '\\$');
    const filling = new RegExp(`\\b${name}( as \\w.*\\))?\\[.*\\]\\s*[?|]*=[^=]|Object\\.assign\\(${name},`);
    return filling.test(holder.getSourceFile().text);
  }

  #property(property: ts.Symbol): Shape {
    const shape = this.of(this.#setting.checker.getTypeOfSymbol(property));
    const isOfForm =
      /^(errors|fields|values)$/.test(property.name) && property.declarations?.some((it) => this.#setting.isOurs(it));
    return isOfForm ? shape.map((it) => (it.kind === 'object' ? strictly(it) : it)) : shape;
  }

  /** Whether a member is a function on a prototype. One that an interface declares may be a field, unless it is JavaScript's own. */
  #isMethod({ declarations = [] }: ts.Symbol): boolean {
    const { ts } = this.#setting;
    const isSo = (it: ts.Declaration): boolean =>
      (ts.isMethodDeclaration(it) && ts.isClassLike(it.parent)) ||
      (ts.isMethodSignature(it) && /\/lib\.[\w.]+\.d\.ts$/.test(it.getSourceFile().fileName));
    return declarations.length > 0 && declarations.every(isSo);
  }
}
