import { Drop, type Liquid, type Template as Node } from 'liquidjs';
import { standardFilters } from '../markup-filters.js';
import { type Code, js, quote } from './code.js';
import type { Body, Choice, Expression, FilterCall, Hash, HelperCall, Path } from './description.js';
import { shortcuts } from './shortcuts.js';
import type { Writer } from './writer.js';

/** Filters and helpers can be slow, so each counts as this many nodes towards the next check of the time limit. */
export const callCost = 16;

/** What the operators come to when no operand is an object. */
const onPrimitives: Readonly<Record<string, (left: Code, right: Code) => Code>> = {
  '==': (left, right) => js`${left} === ${right}`,
  '!=': (left, right) => js`${left} !== ${right}`,
  '<': (left, right) => js`${left} < ${right}`,
  '>': (left, right) => js`${left} > ${right}`,
  '<=': (left, right) => js`${left} <= ${right}`,
  '>=': (left, right) => js`${left} >= ${right}`,
  and: (left, right) => js`isTrue(context, ${left}) && isTrue(context, ${right})`,
  or: (left, right) => js`isTrue(context, ${left}) || isTrue(context, ${right})`,
  not: (value) => js`!isTrue(context, ${value})`,
};

const loopMethods = new Set(['index', 'index0', 'rindex', 'rindex0', 'first', 'last']);
/** The context has rules of its own for these. */
const specialKeys = new Set(['size', 'first', 'last', 'liquidMethodMissing']);

const textOf = (key: Expression | undefined): string | undefined =>
  key?.kind === 'literal' && typeof key.value === 'string' ? key.value : undefined;

/** A Liquid variable that the code keeps in a JavaScript variable. */
export interface Local {
  readonly code: Code;
  /** Whether it is a `forloop` or a `tablerowloop`. */
  readonly isLoop?: boolean;
}

/** Prints the code that evaluates expressions. Its methods return the variable or literal that has the result. */
export class ValuePrinter {
  /** The node to blame for an error in a filter, an operator or a helper. */
  node!: Node;
  readonly #writer: Writer;
  readonly #liquid: Liquid;
  readonly #capture: (body: Body) => Code;
  #locals: ReadonlyMap<string, Local> = new Map();

  constructor(writer: Writer, liquid: Liquid, capture: (body: Body) => Code) {
    this.#writer = writer;
    this.#liquid = liquid;
    this.#capture = capture;
  }

  withLocals<Result>(locals: readonly [string, Local][], print: () => Result): Result {
    const outer = this.#locals;
    this.#locals = new Map([...outer, ...locals]);
    const result = print();
    this.#locals = outer;
    return result;
  }

  value(expression: Expression): Code {
    switch (expression.kind) {
      case 'literal':
        return typeof expression.value === 'string' ? quote(expression.value) : this.#writer.constant(expression.value);
      case 'path':
        return this.#path(expression);
      case 'range':
        return this.#call(js`range(context, ${this.plain(expression.from)}, ${this.plain(expression.to)})`);
      case 'operation': {
        const operands = expression.operands.map((operand) => this.value(operand));
        return this.operation(expression.operator, operands);
      }
      case 'choice':
        return this.#choice(expression);
      case 'filter':
        return this.#filter(expression);
      case 'helper':
        return this.#helper(expression);
      case 'interpolation':
        return this.#capture(expression.body);
      case 'unknown':
        return this.#call(js`${this.#writer.constant(expression.evaluate)}(context)`);
    }
  }

  /** As `value`, but a Drop is replaced by what it stands for. */
  plain(expression: Expression): Code {
    const value = this.value(expression);
    if (expression.kind === 'literal' && !(expression.value instanceof Drop)) return value;
    this.#writer.at(this.node);
    return this.#writer.variable(js`${value} instanceof Drop ? yield toValue(${value}) : ${value}`);
  }

  /** Evaluates named arguments into an object, and returns that. */
  hash(hash: Hash, into: Code = this.#writer.variable(js`blankVariables()`)): Code {
    for (const { name, value } of hash) this.#writer.line(js`${into}[${quote(name)}] = ${this.value(value)};`);
    return into;
  }

  operation(operator: string, operands: readonly Code[]): Code {
    const general = js`${this.#writer.constant(this.#liquid.options.operators[operator])}(${operands}, context)`;
    const [left, right = left] = operands as [Code, Code?];
    const quick = onPrimitives[operator]?.(left, right);
    return this.#call(quick ? js`isPrimitive(${left}) && isPrimitive(${right}) ? ${quick} : ${general}` : general);
  }

  #call(call: Code): Code {
    this.#writer.at(this.node);
    return this.#writer.awaited(call);
  }

  #choice({ subject, test, consequent, alternative }: Choice): Code {
    const writer = this.#writer;
    const result = writer.variable(this.value(subject));
    writer.at(this.node);
    writer.block(js`if (${writer.constant(test)}(${result}))`, () => {
      if (consequent) writer.line(js`${result} = ${this.value(consequent)};`);
    });
    writer.block(js`else`, () => writer.line(js`${result} = ${this.value(alternative)};`));
    return result;
  }

  #filter({ name, input, args, handler, token }: FilterCall): Code {
    const writer = this.#writer;
    const values = [input, ...args.map(({ value }) => value)].map((value) => this.value(value));
    // liquidjs passes a named argument as a pair.
    const passed = values.map((value, at) => {
      const key = args[at - 1]?.name;
      return key === undefined ? value : js`[${quote(key)}, ${value}]`;
    });
    const self = js`{ context, token: ${writer.constant(token)}, liquid: ${writer.constant(this.#liquid)} }`;
    const call = js`${writer.constant(handler)}.call(${self}, ${passed})`;
    const shortcut = standardFilters.has(handler) ? shortcuts[name] : undefined;
    const fits = shortcut?.length === values.length + 1 && args.every((arg) => arg.name === undefined);
    writer.spend(callCost);
    return this.#call(fits ? js`${writer.constant(shortcut)}(context, ${values}) ?? ${call}` : call);
  }

  #helper({ name, args, body }: HelperCall): Code {
    const values = args.map((arg) => ({ name: arg.name, value: js`toValue(${this.value(arg.value)})` }));
    if (body) values.push({ name: undefined, value: js`context.block(${this.#capture(body)})` });
    const positional = values.flatMap((arg) => (arg.name === undefined ? arg.value : []));
    // In brackets, `__proto__` is a key like any other.
    const named = values.flatMap((arg) => (arg.name === undefined ? [] : js`[${quote(arg.name)}]: ${arg.value}`));
    this.#writer.spend(callCost);
    const options = named.length > 0 ? js`{ ${named} }` : js`undefined`;
    return this.#call(js`request.callHelper(${quote(name)}, [${positional}], ${options})`);
  }

  #path({ start, keys, token }: Path): Code {
    // As in liquidjs, keys are evaluated before anything is read.
    const steps = keys.map((key) => ({ text: textOf(key), code: this.plain(key) }));
    const local = start ? undefined : this.#locals.get(steps[0]?.text as string);
    const [first, second] = steps as [(typeof steps)[number], (typeof steps)[number]?];
    let read = start && this.value(start);
    this.#writer.at(token);
    this.#writer.spend(steps.length);
    if (local?.isLoop && loopMethods.has(second?.text as string) && steps.length === 2)
      return this.#writer.variable(js`${local.code}[${(second as typeof first).code}]()`);

    if (!read) {
      steps.shift();
      const general = js`readVariable(context, ${first.code})`;
      if (local) read = js`(typeof ${local.code} === 'function' ? ${general} : ${local.code})`;
      else if (first.text === undefined || first.text in Object.prototype) read = general;
      else read = js`${this.#variableReader(first.text)}(context, innermostScope, outerScope)`;
    }
    for (const { text, code } of steps) {
      const isOrdinary = text !== undefined && !specialKeys.has(text);
      read = isOrdinary
        ? js`${this.#propertyReader(text)}(context, ${read})`
        : js`readProperty(context, ${read}, ${code})`;
    }
    return this.#writer.awaited(read);
  }

  // Each name has a reader of its own, so that V8 can tune it to the objects that have that name.

  #variableReader(name: string): Code {
    const key = quote(name);
    return this.#writer.shared(
      `variable ${name}`,
      () => js`(context, innermost, outer) => {
  const value = ${key} in innermost ? innermost[${key}] : outer[${key}];
  return value === undefined || typeof value === 'function' ? readVariable(context, ${key}) : value;
}`,
    );
  }

  /** Reads fields and getters. Methods, promises, `toLiquid` and what all objects inherit are left to the context. */
  #propertyReader(name: string): Code {
    const key = quote(name);
    return this.#writer.shared(
      `property ${name}`,
      () => js`(context, object) => {
  if (typeof object === 'object' && object !== null && ${key} in object && !(${key} in objectPrototype) &&
      object.toLiquid === undefined && typeof object.then !== 'function' && typeof object.next !== 'function') {
    const value = object[${key}];
    if (value === undefined ? !(object instanceof Drop) : typeof value !== 'function') return value;
  }
  return readProperty(context, object, ${key});
}`,
    );
  }
}
